"""Run a workflow script: python -m mnk.replication.config.step SCRIPT.

Standard input has a line of JSON with a rule's wildcards and files, and another with its settings.
The script's `main` gets those that it names, converted by its annotations, and the origin of its
results is recorded. The last line on stderr is the job's CPU time and peak memory.
"""

import gc
import inspect
import json
import resource
import runpy
import sys
import time
from collections.abc import Callable, Mapping
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from mnk.errors import DataError, describe
from mnk.replication.config.origins import Job, Origins

Main = Callable[..., None]


def read_job(files: str, settings: str) -> Job | None:
    """The job that a rule's two lines of JSON describe. A step that is run by hand has none."""
    described = json.loads(files).get("job")
    return Job(settings=json.loads(settings), **described) if described else None


def _paths(names: str | list[str]) -> list[Path]:
    if isinstance(names, str):
        return [Path(names)]
    return [Path(name) for name in names]


def _converted(name: str, value: Any, annotation: object) -> object:
    if value is None:
        return None
    if annotation in (Path, Path | None):
        paths = _paths(value)
        if len(paths) != 1:
            raise DataError(
                f"the script takes {name} as one Path, and the rule gives {len(paths)} files;"
                " annotate it as list[Path]"
            )
        return paths[0]
    if annotation in (list[Path], list[Path] | None):
        return _paths(value)
    if annotation in (int, int | None) and isinstance(value, str):  # as every wildcard is
        return int(value)
    return value


def _annotation(main: Main, parameter: inspect.Parameter) -> object:
    """After `from __future__ import annotations`, it is text that must be evaluated."""
    if not isinstance(parameter.annotation, str):
        return parameter.annotation
    try:
        return eval(parameter.annotation, {"Path": Path, **main.__globals__})
    except NameError:  # imported only for the type checker, so not a type that is converted
        return None


def arguments_for(main: Main, offered: Mapping[str, Any]) -> dict[str, Any]:
    parameters = inspect.signature(main).parameters
    unused = [name for name in offered if name not in parameters]
    arguments = {}
    for name, parameter in parameters.items():
        if name in offered:
            arguments[name] = _converted(name, offered[name], _annotation(main, parameter))
        elif parameter.default is parameter.empty:
            raise DataError(f"the script needs {name}, and the rule names {', '.join(offered)}")
        elif misspelt := get_close_matches(name, unused, cutoff=0.8):
            raise DataError(f"the rule names {misspelt[0]}, and the script calls it {name}")
    return arguments


def _load_main(script: Path) -> Main:
    # Collecting garbage while importing, and again at exit, is a third of a short job.
    gc.disable()
    try:
        names = runpy.run_path(str(script))
        gc.freeze()
    finally:
        gc.enable()
    if "main" not in names:
        raise DataError(f"{script} has no function called main")
    return names["main"]


def run(script: Path, files: str, settings: str = "{}", *, started: float) -> None:
    main = _load_main(script)
    # Parsed apart from the job's own settings, so that `main` cannot change what is recorded.
    offered = json.loads(files) | json.loads(settings)
    job = read_job(files, settings)
    if job is None:
        main(**arguments_for(main, offered))
        return
    arguments = arguments_for(main, offered | {"job": job})
    origins = Origins(Path(job.root))
    origins.withdraw(job.outputs)
    inputs = origins.digests(job.inputs)  # now, so that an edit during the job is noticed later
    main(**arguments)
    origins.record(job, inputs=inputs, started=started)


def _usage() -> str:
    used = resource.getrusage(resource.RUSAGE_SELF)
    bytes_per_unit = 1 if sys.platform == "darwin" else 1024
    megabytes = used.ru_maxrss * bytes_per_unit / 1e6
    return f"Used {used.ru_utime + used.ru_stime:.2f} s of CPU and {megabytes:.0f} MB."


def command() -> None:
    started = time.time() - time.process_time()
    lines = sys.stdin.read().splitlines() or ["{}"]
    try:
        run(Path(sys.argv[1]), *lines, started=started)
    except (DataError, OSError) as error:
        sys.exit(f"error: {describe(error)}")
    except MemoryError:
        sys.exit("error: out of memory; use fewer cores, replications, rows or branches")
    except KeyboardInterrupt:
        sys.exit(130)
    gc.freeze()
    print(_usage(), file=sys.stderr)


if __name__ == "__main__":
    command()
