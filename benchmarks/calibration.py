"""How often the tests, intervals and checks trouble a true model. Seeded, so it repeats exactly."""

import os
import warnings
from collections.abc import Iterator
from itertools import product
from multiprocessing import Pool
from pathlib import Path
from typing import NamedTuple

import numpy as np

import mnk
from measure import Benchmark
from mnk.radio.checks.assumptions import check_assumptions
from mnk.radio.recording import prepare
from mnk.seeds import stream
from mnk.types import Floats, Kind

_MOST_TRIALS = int(os.environ.get("MNK_TRIALS", 5000))  # fewer give a quick, rough reading
_RESAMPLES = 19  # a test at 5% is exact for a pivot, at the least cost


class Setting(NamedTuple):
    alpha: tuple[float, ...]
    n: int
    step: float = 0
    normalise: bool = False
    local_mean: int | None = None
    method: str = "mle"
    trials: int = 3000


def _rates(setting: Setting) -> tuple[Floats, Floats]:
    """The percentages that each test rejects, and that each shape's Wald interval covers."""
    alpha, n, step, normalise, local_mean, method, trials = setting
    rng = stream(0, "calibration", str(alpha), n, str(step), normalise)
    model = mnk.MNK(np.cumsum(alpha))
    rejected, covered = [], []
    for _ in range(min(trials, _MOST_TRIALS)):
        gains = rng.uniform(-80, -60, len(alpha) if normalise or local_mean else 1)
        decibels = model.rvs(n, rng=rng, kind="db") + gains
        if local_mean:  # a path loss of 3 dB in every 20 windows
            decibels -= np.arange(n)[:, None] * 0.15 / local_mean
        values = np.round(decibels / step) * step if step else decibels
        with warnings.catch_warnings(action="ignore"):
            test = mnk.gof(
                values,
                method,
                kind="db",
                normalise=normalise,
                local_mean=local_mean,
                n_resamples=_RESAMPLES,
                rng=rng,
                check=False,
            )
        lower, upper = test.fit.conf_int()[:-1].T
        rejected.append([p <= 0.05 for p in test.pvalue.values()])
        covered.append((lower <= model.m) & (model.m <= upper))
    return 100 * np.mean(rejected, axis=0), 100 * np.mean(covered, axis=0)


def _within(what: str, rates: list[Floats], low: float, high: float) -> Benchmark:
    least, most = min(map(min, rates)), max(map(max, rates))
    found = f"{least:.1f}–{most:.1f}%, and {np.concatenate(rates).mean():.1f}% on average"
    return what, f"{low:g}–{high:g}%", found, low <= least and most <= high


def _size_and_coverage(what: str, settings: list[Setting]) -> Iterator[Benchmark]:
    with Pool() as pool:
        rejected, covered = zip(*pool.map(_rates, settings, chunksize=1), strict=True)
    yield _within(f"{what}, true models rejected", list(rejected), 3.5, 6.5)
    yield _within(f"{what}, coverage of 95% intervals", list(covered), 93, 97)


def rounded_and_normalised(scratch: Path) -> Iterator[Benchmark]:
    shapes, sizes = [(1.0, 1.0), (5.0,), (20.0, 20.0)], (100, 1000)
    rounded = [Setting(*setting) for setting in product(shapes, sizes, (0.5, 1))]
    rounded += [Setting((m,) * 3, n, 1) for m, n in [(1.0, 100), (10.0, 100), (10.0, 1000)]]
    yield from _size_and_coverage("Rounded decibels", rounded)
    normalised = [Setting((1.0, 1.0), n, step, True) for n, step in product(sizes, (0, 1))]
    yield from _size_and_coverage("Normalised Rayleigh", normalised)


def with_a_local_mean(scratch: Path) -> Iterator[Benchmark]:
    settings = [
        Setting(alpha, n, step, local_mean=window)
        for alpha, step in [((1.0,), 0), ((4.0, 4.0), 0), ((10.0,), 1)]
        for n, window in [(200, 21), (3000, 41)]
    ]
    yield from _size_and_coverage("A local mean", settings)


def smaller_resamples(scratch: Path) -> Iterator[Benchmark]:
    studies = {
        "k = 8": Setting((1.5,) * 8, 5000),
        "k = 2": Setting((1.0, 2.0), 5000, trials=5000),
        "m₁ = 0.505, next to the bound": Setting((0.505, 0.5), 5000, trials=5000),
        "m = 10 in whole decibels": Setting((10.0, 10.0), 5000, 1, trials=5000),
        "normalised at m = 0.55": Setting((0.55, 0.55), 5000, normalise=True),
        "`aee_mme` with shapes 1 and 0.02": Setting((1.0, 0.02), 5000, method="aee_mme"),
    }
    with Pool() as pool:
        results = pool.map(_rates, studies.values(), chunksize=1)
    for what, (rejected, _) in zip(studies, results, strict=True):
        yield _within(f"True models rejected at n = 5,000, {what}", [rejected], 4, 6)


def _false_alarms(alpha: tuple[float, ...], n: int, trials: int = 3000) -> float:
    rng, alarms, trials = stream(0, "checks", str(alpha), n), 0, min(trials, _MOST_TRIALS)
    kinds: tuple[Kind, ...] = ("powers", "amplitudes", "db")
    for trial in range(trials):
        kind, model = kinds[trial % 3], mnk.MNK(np.cumsum(alpha))
        values = model.rvs(n, rng=rng, kind=kind)
        if kind == "db":
            is_rounded = trial % 2 and max(alpha) < 100  # or whole decibels would be constant
            values = np.round(values) if is_rounded else values
        else:  # in units in which the spread could pass for that of decibels
            values *= 10 ** rng.uniform(-0.5, 1) / values.std(axis=0).mean()
        alarms += bool(check_assumptions(prepare(values, kind)))
    return 100 * alarms / trials


def checks(scratch: Path) -> Iterator[Benchmark]:
    shapes = [(m,) * k for m in (0.5, 2.0, 30.0, 1e4) for k in (1, 2, 8, 64)] + [
        (0.5, 0.05),
        (1.0, 50.0, 0.2),
    ]
    with Pool() as pool:
        rates = pool.starmap(_false_alarms, product(shapes, (8, 20, 100, 1000)), chunksize=1)
    yield (
        f"True models that a check warns of, worst of {len(rates)} settings",
        "≤ 1%",
        f"{max(rates):.2f}%, and {np.mean(rates):.2f}% on average",
        max(rates) <= 1,
    )
