"""CPU time per estimate, with each call starting from the raw sample."""

import os
import platform
import re
import time
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from mnk.inference.methods import PAPER, TRACKS, find_method
from mnk.model.increments import draw
from mnk.model.summaries import summarise_values
from mnk.replication.simulation.montecarlo import mean
from mnk.replication.simulation.optimiser import maximise, maximise_on_summary
from mnk.replication.simulation.shards import Design, true_shapes
from mnk.seeds import stream
from mnk.types import Floats, Kind


def estimate(label: str, values: Floats, kind: Kind = "cumulative") -> tuple[Floats, float]:
    summary = summarise_values(values, kind)
    return find_method(label).estimate(summary, len(values)).alpha, float(summary.omega)


def optimise(start: str, y: Floats) -> tuple[Floats, float]:
    return maximise(y, *estimate(start, y))


def optimise_on_summary(start: str, y: Floats) -> tuple[Floats, float]:
    """Between `optimise` and Newton's steps: the algorithm of one, and the data of the other."""
    summary, n = summarise_values(y, "cumulative"), len(y)
    return maximise_on_summary(summary, n, find_method(start).estimate(summary, n).alpha)


def cpu_milliseconds(call: Callable[[], object]) -> float:
    start = time.process_time_ns()
    call()
    return (time.process_time_ns() - start) / 1e6


def _solver(label: str) -> str:
    return "Newton" if find_method(label).solver == "Newton" else "closed form"


def time_estimators(
    design: Design, sample_sizes: Sequence[int], repetitions: int
) -> list[dict[str, object]]:
    calls = {(label, _solver(label)): partial(estimate, label) for label in PAPER}
    for track in TRACKS.values():
        calls[track.maximum, "L-BFGS-B"] = partial(optimise, track.start)
        calls[track.maximum, "L-BFGS-B on summaries"] = partial(optimise_on_summary, track.start)
    streams = [stream(design["seed"], "timing", design["case"], n) for n in sample_sizes]
    times = np.empty((len(sample_sizes), len(calls), repetitions))
    # The sizes take turns, so that a slow spell of the machine falls on all of them alike.
    for repetition in range(repetitions):
        for n, rng, at_size in zip(sample_sizes, streams, times, strict=True):
            y = draw(true_shapes(design), design["omega"], (n,), rng).values("cumulative")
            for call, of_call in zip(calls.values(), at_size, strict=True):
                call(y)  # so that no estimator pays for a cold cache
                of_call[repetition] = cpu_milliseconds(partial(call, y))
    rows = []
    for n, at_size in zip(sample_sizes, times, strict=True):
        for (label, solver), column_times in zip(calls, at_size, strict=True):
            elapsed, mcse = mean(column_times)
            times_ms = {"elapsed_ms": elapsed, "mcse": mcse, "median_ms": np.median(column_times)}
            rows.append({"estimator": label, "solver": solver, "n": n, **times_ms})
    return rows


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"
