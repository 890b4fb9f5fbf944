"""CPU time per estimate, with each call starting from the raw sample."""

import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from mnk.model.increments import draw
from mnk.model.methods import find_method
from mnk.model.summaries import summarise_values
from mnk.model.types import Floats, Kind
from mnk.study.labels import PAPER, TRACKS
from mnk.study.montecarlo import mean
from mnk.study.optimiser import maximise
from mnk.study.seeds import stream
from mnk.study.shards import Design, true_shapes


def estimate(label: str, values: Floats, kind: Kind = "cumulative") -> tuple[Floats, float]:
    summary = summarise_values(values, kind)
    return find_method(label).estimate(summary, len(values)).alpha, float(summary.omega)


def optimise(start: str, y: Floats) -> tuple[Floats, float]:
    return maximise(y, *estimate(start, y))


def cpu_milliseconds(call: Callable[[], object]) -> float:
    start = time.process_time_ns()
    call()
    return (time.process_time_ns() - start) / 1e6


def time_estimators(
    design: Design, sample_sizes: Sequence[int], repetitions: int
) -> list[dict[str, object]]:
    calls = {
        (label, "Newton" if label.startswith("MLE") else "closed form"): partial(estimate, label)
        for label in PAPER
    } | {(track[2], "L-BFGS-B"): partial(optimise, track[0]) for track in TRACKS.values()}
    rows = []
    for n in sample_sizes:
        rng = stream(design["seed"], "timing", design["case"], n)
        times = np.empty((repetitions, len(calls)))
        for repetition in times:
            y = draw(true_shapes(design), design["omega"], (n,), rng).values("cumulative")
            for column, call in enumerate(calls.values()):
                call(y)  # so that no estimator pays for a cold cache
                repetition[column] = cpu_milliseconds(partial(call, y))
        for (label, solver), column_times in zip(calls, times.T, strict=True):
            elapsed, mcse = mean(column_times)
            times_ms = {"elapsed_ms": elapsed, "mcse": mcse, "median_ms": np.median(column_times)}
            rows.append({"estimator": label, "solver": solver, "n": n, **times_ms})
    return rows
