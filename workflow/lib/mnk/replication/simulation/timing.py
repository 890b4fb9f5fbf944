"""CPU time per estimate. Each call starts from the raw sample, and does only the work it needs."""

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
from mnk.model.summaries import Summary
from mnk.replication.simulation.montecarlo import mean
from mnk.replication.simulation.optimiser import maximise, maximise_on_summary
from mnk.replication.simulation.shards import Design, true_shapes
from mnk.seeds import stream
from mnk.types import Floats, Kind, Row


def needed_moments(label: str, values: Floats, kind: Kind = "cumulative") -> Summary:
    """What one of the paper's estimators reads from powers or cumulative values, and else NaN.

    The library finds every moment in one pass, which would charge the MME for logarithms.
    """
    powers = np.array(values.T, order="C")
    if kind == "cumulative":
        powers **= 2
        powers[1:] -= powers[:-1]
    means = powers.mean(axis=1)
    unused = np.full_like(means, np.nan)
    log_gap, log_cov, total_cv2 = unused, unused, unused[0]
    if label in TRACKS["MME"]:
        total_cv2 = powers.sum(axis=0).var() / means.sum() ** 2
    if label != "MME":
        logs = np.log(powers)
        mean_logs = logs.mean(axis=1)
        log_gap = np.log(means) - mean_logs
    if label in TRACKS["CFE"]:
        log_cov = np.einsum("jn,jn->j", powers, logs) / len(values) / means - mean_logs
    return Summary(means, log_gap, log_cov, total_cv2)


def estimate(label: str, values: Floats, kind: Kind = "cumulative") -> tuple[Floats, float]:
    summary = needed_moments(label, values, kind)
    return find_method(label).estimate(summary, len(values)).alpha, float(summary.omega)


def optimise(start: str, y: Floats) -> tuple[Floats, float]:
    return maximise(y, *estimate(start, y))


def optimise_on_summary(start: str, y: Floats) -> tuple[Floats, float]:
    """Between `optimise` and Newton's steps: the algorithm of one, and the data of the other."""
    summary, n = needed_moments(TRACKS[start].maximum, y), len(y)
    return maximise_on_summary(summary, n, find_method(start).estimate(summary, n).alpha)


def cpu_milliseconds(call: Callable[[], object]) -> float:
    start = time.process_time_ns()
    call()
    return (time.process_time_ns() - start) / 1e6


def _solver(label: str) -> str:
    return "Newton" if find_method(label).solver == "Newton" else "closed form"


def _columns(times: Floats, aee_times: Floats) -> Row:
    """Each time is divided by the AEE's on the same sample, so that a slow spell cancels."""
    elapsed, mcse = mean(times)
    with np.errstate(divide="ignore", invalid="ignore"):  # a coarse clock can read zero
        low, middle, high = np.quantile(times / aee_times, [0.25, 0.5, 0.75])
    return {
        "elapsed_ms": elapsed,
        "mcse": mcse,
        "median_ms": np.median(times),
        "over_aee": middle,
        "over_aee_low": low,
        "over_aee_high": high,
    }


def time_estimators(design: Design, sample_sizes: Sequence[int], repetitions: int) -> list[Row]:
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
    aee_of = {label: track.one_step for track in TRACKS.values() for label in track}
    rows = []
    for n, at_size in zip(sample_sizes, times, strict=True):
        by_call = dict(zip(calls, at_size, strict=True))
        for (label, solver), own in by_call.items():
            columns = _columns(own, by_call[aee_of[label], "closed form"])
            rows.append({"estimator": label, "solver": solver, "n": n, **columns})
    return rows


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"
