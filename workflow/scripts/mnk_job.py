"""What every script imports first. It prepares the process, and fills the rule's log.

Standard error goes to the log, an expected error is one line there, and the last line is the job's
CPU time and peak memory.
"""

import atexit
import ctypes
import gc
import os
import re
import sys
import time
from collections.abc import Iterable
from pathlib import Path
from types import TracebackType
from typing import Any

PROJECT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(PROJECT / "workflow/lib"))  # before any other mnk that is installed

from mnk.errors import DataError, describe  # noqa: E402

snakemake: Any = sys.modules["__main__"].snakemake  # the object that Snakemake gives a script
_M_TRIM_THRESHOLD, _M_MMAP_THRESHOLD = -1, -3  # from glibc's malloc.h


def paths(files: str | Iterable[str]) -> list[Path]:
    """One or many of a rule's files."""
    return [Path(files)] if isinstance(files, str) else [Path(file) for file in files]


def _tune() -> None:
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")
    # glibc would hand each batch's arrays back to the system, which triples the cost of sampling.
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_TRIM_THRESHOLD, 2**28)
        mallopt(_M_MMAP_THRESHOLD, 2**25)
    # Collecting garbage while importing, and again at exit, is a third of a short job.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)


def _say_error(kind: type[BaseException], error: BaseException, at: TracebackType | None) -> None:
    if isinstance(error, DataError | OSError):
        print(f"error: {describe(error)}", file=sys.stderr)
    elif isinstance(error, MemoryError):
        print("error: out of memory; use fewer cores, replications or rows", file=sys.stderr)
    elif not isinstance(error, KeyboardInterrupt):
        sys.__excepthook__(kind, error, at)


def _say_usage() -> None:
    said = f"Used {time.process_time():.2f} s of CPU"
    # Not from getrusage, whose peak starts at that of Snakemake itself.
    status = Path("/proc/self/status")
    if status.exists() and (peak := re.search(rb"VmHWM:\s*(\d+) kB", status.read_bytes())):
        said += f" and {int(peak[1]) * 1024 / 1e6:.0f} MB"
    print(f"{said}.", file=sys.stderr)


_tune()
sys.excepthook = _say_error
if snakemake.log:
    with Path(snakemake.log[0]).open("w") as log:
        os.dup2(log.fileno(), sys.stderr.fileno())
    atexit.register(_say_usage)
