"""The `mnk` command: what runs, and how errors end."""

import os
import sys
from io import TextIOWrapper

from mnk.cli.arguments import command_parser
from mnk.cli.flags import FLAGS
from mnk.cli.install import replicate
from mnk.errors import DataError


def main() -> None:
    arguments = command_parser().parse_args()
    if isinstance(sys.stdout, TextIOWrapper):  # the terminal may lack a letter of a label
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        if arguments.command == "replicate":
            replicate(arguments.folder, arguments.snakemake)
        from mnk.cli.analyse import analyse

        analyse(arguments)
    except BrokenPipeError:
        os._exit(141)  # the reader has gone, so there is nobody to tell
    except (DataError, OSError) as error:
        sys.exit(f"mnk: error: {FLAGS.error(error)}")
    except MemoryError:
        sys.exit("mnk: error: out of memory; use a subsample of the rows")
    except KeyboardInterrupt:
        sys.exit(130)
