# Where the project and its library are, and whether another Snakefile, the host, uses it as a module.

import os
import sys
from contextlib import contextmanager, suppress
from importlib.util import cache_from_source

from snakemake.sourcecache import LocalSourceFile

IS_MODULE = not workflow.modifier.is_main_snakefile()
HOST_HAS_A_TARGET = workflow.default_target is not None

if not isinstance(workflow.current_basedir, LocalSourceFile):
    sys.exit("error: the mnk workflow needs its whole folder; clone it, and give the local path")

path_modifier = workflow.modifier.path_modifier
if path_modifier.modifies_prefixes or path_modifier.replace_prefix("tables") != "tables":
    sys.exit(
        "error: the mnk workflow cannot take `prefix` or `replace_prefix`; remove it, and name the"
        ' folder of the results in the module\'s config, as in config: {"output_root": "mnk"}'
    )

THIS_FOLDER = Path(workflow.current_basedir.get_path_or_uri(secret_free=True))
# Relative, so that moving the project reruns nothing.
PROJECT = Path(os.path.relpath(THIS_FOLDER.parents[2]))
LIBRARY = (PROJECT / "workflow/lib").resolve()


def remove_doubtful_bytecode():
    """Python trusts its bytecode while a source keeps its size and date, as a restored file may."""
    for source in LIBRARY.rglob("*.py"):
        bytecode = Path(cache_from_source(source))
        with suppress(OSError):
            if bytecode.stat().st_mtime < source.stat().st_ctime:
                bytecode.unlink()


remove_doubtful_bytecode()
sys.path.insert(0, str(LIBRARY))

import mnk
from mnk.errors import DataError, describe

if Path(mnk.__path__[0]).resolve() != (LIBRARY / "mnk").resolve():
    sys.exit(
        f"error: mnk is already imported from {mnk.__path__[0]}, but the workflow needs the one in"
        f" {LIBRARY}; import it only after `use rule`, and use one copy of the project"
    )

if not IS_MODULE:

    report: "../../captions/workflow.rst"


@contextmanager
def refusing():
    """Stop with the one-line message, where Snakemake would wrap it in a traceback."""
    try:
        yield
    except (DataError, OSError) as error:
        sys.exit(f"error: {describe(error)}")
