"""Run a workflow script: python -m mnk.pipeline.step SCRIPT.

Standard input has a line of JSON with a rule's wildcards and files, and another with its settings.
The script's `main` gets those that it names, converted by its annotations, and the origin of its
results is recorded. The last line on stderr is the job's CPU time and peak memory.
"""

import copy
import gc
import inspect
import json
import resource
import runpy
import sys
import time
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any

from mnk.errors import DataError, describe
from mnk.pipeline.origins import Origins


def _paths(names: str | list[str]) -> list[Path]:
    return [Path(name) for name in ([names] if isinstance(names, str) else names)]


def _path(names: str | list[str]) -> Path:
    (path,) = _paths(names)
    return path


_CONVERTERS: dict[object, Callable[[Any], object]] = {Path: _path, list[Path]: _paths, int: int}


def arguments_for(main: Callable[..., None], offered: Mapping[str, Any]) -> dict[str, Any]:
    arguments = {}
    for name, parameter in inspect.signature(main).parameters.items():
        if name not in offered:
            raise DataError(f"the script needs {name}, and the rule names {', '.join(offered)}")
        convert = _CONVERTERS.get(parameter.annotation)
        arguments[name] = convert(offered[name]) if convert else offered[name]
    return arguments


def _usage() -> str:
    used = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e6 / 1024)
    return f"Used {used.ru_utime + used.ru_stime:.2f} s of CPU and {megabytes:.0f} MB."


def run(script: Path, lines: list[str], started: float) -> None:
    # Collecting garbage while importing, and again at exit, is a third of a short job.
    gc.disable()
    main = runpy.run_path(str(script))["main"]
    gc.freeze()
    gc.enable()
    files, settings = ([json.loads(line) for line in lines] + [{}])[:2]
    try:
        arguments = arguments_for(main, files | copy.deepcopy(settings))
        if job := files.get("job"):
            origins = Origins(Path(job["root"]))
            begun = origins.begin(job)
            main(**arguments)
            origins.finish(job, begun, settings, script, started)
        else:  # run by hand
            main(**arguments)
    except (DataError, OSError) as error:
        sys.exit(f"error: {describe(error)}")
    except MemoryError:
        sys.exit("error: out of memory; use fewer cores, replications, rows or branches")
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
    print(_usage(), file=sys.stderr)


if __name__ == "__main__":
    run(Path(sys.argv[1]), sys.stdin.readlines(), time.time() - time.process_time())
