"""Run a workflow script: python -m mnk.pipeline.step SCRIPT [--option VALUE …].

Each argument of the script's `main` is an option. Paths and strings are passed as they are, and
every other type as JSON. The last line on stderr is the job's CPU time and peak memory.
"""

import argparse
import gc
import inspect
import json
import resource
import runpy
import sys
from pathlib import Path
from typing import Any

from mnk.model.errors import DataError, describe

_OPTIONS: dict[object, dict[str, Any]] = {
    Path: {"type": Path},
    list[Path]: {"type": Path, "nargs": "*"},
    str: {},
}


def _usage() -> str:
    used = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return f"Used {used.ru_utime + used.ru_stime:.2f} s of CPU and {megabytes:.0f} MB."


def run(script: str, arguments: list[str]) -> None:
    # Collecting garbage while importing, and again at exit, is a third of a short job.
    gc.disable()
    module = runpy.run_path(script)
    gc.freeze()
    gc.enable()
    parser = argparse.ArgumentParser(prog=script, description=module["__doc__"])
    for name, parameter in inspect.signature(module["main"]).parameters.items():
        option = _OPTIONS.get(parameter.annotation, {"type": json.loads})
        parser.add_argument(f"--{name}", required=True, **option)
    try:
        module["main"](**vars(parser.parse_args(arguments)))
    except (DataError, OSError) as error:
        sys.exit(f"error: {describe(error)}")
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
    print(_usage(), file=sys.stderr)


if __name__ == "__main__":
    run(sys.argv[1], sys.argv[2:])
