"""Measuring tools. A shared machine changes speed by the minute, so rivals are timed in turns."""

import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mnk.replication import paper
from running import environment

SHAPES = [shape for case in paper.CASES.values() for shape in np.diff(case["m"], prepend=0)]
_DRAWS_PER_SHAPE = paper.REPLICATIONS * sum(paper.SAMPLE_SIZES)
Benchmark = tuple[str, str, str, bool | None]  # what, the target, the result, and whether it is met


def cpu_seconds(call: Callable[[], object]) -> float:
    start = time.thread_time()
    call()
    return time.thread_time() - start


def in_turns(calls: Sequence[Callable[[], object]], rounds: int) -> list[float]:
    """The mean CPU time of each call, after one round to warm up."""
    times = [[cpu_seconds(call) for call in calls] for _ in range(rounds + 1)]
    return np.mean(times[1:], axis=0).tolist()


def drawing_baseline(draws: int = 100_000) -> float:
    """Seconds that `standard_gamma` would take for the study's variates, from a sample of them."""
    rng, out = np.random.default_rng(), np.zeros(draws)
    seconds = cpu_seconds(lambda: [rng.standard_gamma(shape, out=out) for shape in SHAPES])
    return seconds * _DRAWS_PER_SHAPE / draws


class Usage(NamedTuple):
    wall: float
    cpu: float  # of the process and all its descendants
    megabytes: float  # of the largest of them
    baseline: float  # `drawing_baseline`, sampled throughout


def measured(command: Sequence[object], folder: Path, **variables: str) -> Usage:
    samples, finished = [], threading.Event()

    def sample_the_baseline() -> None:
        while not finished.is_set():
            samples.append(drawing_baseline())
            finished.wait(2)

    gauge = threading.Thread(target=sample_the_baseline)
    log, start = folder / "benchmark.log", time.perf_counter()
    # Through a small process, because a child's peak memory starts from that of its parent.
    launcher = [sys.executable, "-c", _REPORT_USAGE]
    with log.open("w") as stream:
        gauge.start()
        code = subprocess.call(
            [*launcher, *map(str, command)],
            cwd=folder,
            env=environment(**variables),
            stdout=stream,
            stderr=stream,
        )
    wall = time.perf_counter() - start
    finished.set()
    gauge.join()
    if code:
        raise RuntimeError(log.read_text()[-3000:])
    cpu, kilobytes = map(float, log.read_text().split()[-2:])
    return Usage(wall, cpu, kilobytes * 1024 / 1e6, float(np.mean(samples)))


_REPORT_USAGE = """
import resource, subprocess, sys
subprocess.check_call(sys.argv[1:])
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, used.ru_maxrss)
"""


def job_cpu(logs: Path) -> float:
    """The CPU time that the jobs recorded in a folder of logs."""
    found = (re.search(r"Used (\S+) s", log.read_text()) for log in logs.rglob("*.log"))
    return sum(float(match[1]) for match in found if match)
