"""How often the tests, intervals and checks trouble a true model. Seeded, so it repeats exactly."""

import warnings
from collections.abc import Iterator
from itertools import product
from multiprocessing import Pool
from pathlib import Path

import numpy as np

import mnk
from measure import Benchmark
from mnk.inference.assumptions import check_assumptions
from mnk.inference.recording import prepare
from mnk.model.summaries import summarise_values
from mnk.seeds import stream
from mnk.types import Floats, Kind

_RESAMPLES = 19  # a test at 5% is exact for a pivot, at the least cost


def _rates(
    alpha: tuple[float, ...], n: int, step: float, normalise: bool, trials: int
) -> tuple[Floats, Floats]:
    """The percentages that each test rejects, and that each shape's Wald interval covers."""
    rng = stream(0, "calibration", str(alpha), n, str(step), normalise)
    model = mnk.MNK(np.cumsum(alpha))
    rejected, covered = [], []
    for _ in range(trials):
        gains = rng.uniform(-80, -60, len(alpha) if normalise else 1)
        decibels = model.rvs(n, rng=rng, kind="db") + gains
        values = np.round(decibels / step) * step if step else decibels
        with warnings.catch_warnings(action="ignore"):
            test = mnk.gof(
                values, kind="db", normalise=normalise, n_resamples=_RESAMPLES, rng=rng, check=False
            )
        lower, upper = test.fit.conf_int()[:-1].T
        rejected.append([p <= 0.05 for p in test.pvalue.values()])
        covered.append((lower <= model.m) & (model.m <= upper))
    return 100 * np.mean(rejected, axis=0), 100 * np.mean(covered, axis=0)


def _within(what: str, rates: list[Floats], low: float, high: float) -> Benchmark:
    least, most = min(map(min, rates)), max(map(max, rates))
    return what, f"{low:g}–{high:g}%", f"{least:.1f}–{most:.1f}%", low <= least and most <= high


def rounded_and_normalised(scratch: Path) -> Iterator[Benchmark]:
    shapes, sizes = [(1.0, 1.0), (5.0,), (20.0, 20.0)], (100, 1000)
    studies: dict[str, list[tuple[object, ...]]] = {
        "Rounded decibels": [
            (a, n, step, False, 3000) for a, n, step in product(shapes, sizes, (0.5, 1))
        ],
        "Normalised Rayleigh": [
            ((1.0, 1.0), n, step, True, 3000) for n, step in product(sizes, (0, 1))
        ],
    }
    with Pool() as pool:
        for what, settings in studies.items():
            rejected, covered = zip(*pool.starmap(_rates, settings, chunksize=1), strict=True)
            yield _within(f"{what}, true models rejected", list(rejected), 3.5, 6.5)
            yield _within(f"{what}, coverage of 95% intervals", list(covered), 93, 97)


def smaller_resamples(scratch: Path) -> Iterator[Benchmark]:
    studies = {
        "k = 8": ((1.5,) * 8, 5000, 0, False, 3000),
        "k = 2": ((1.0, 2.0), 5000, 0, False, 5000),
        "m₁ = 0.505, next to the bound": ((0.505, 0.5), 5000, 0, False, 5000),
        "m = 10 in whole decibels": ((10.0, 10.0), 5000, 1, False, 5000),
    }
    with Pool() as pool:
        for what, (rejected, _) in zip(
            studies, pool.starmap(_rates, studies.values(), chunksize=1), strict=True
        ):
            yield _within(f"True models rejected at n = 5,000, {what}", [rejected], 4, 6)


def _false_alarms(alpha: tuple[float, ...], n: int, trials: int = 3000) -> float:
    rng, alarms = stream(0, "checks", str(alpha), n), 0
    kinds: tuple[Kind, ...] = ("powers", "amplitudes", "db")
    for trial in range(trials):
        kind, model = kinds[trial % 3], mnk.MNK(np.cumsum(alpha))
        values = model.rvs(n, rng=rng, kind=kind)
        if kind == "db":
            is_rounded = trial % 2 and max(alpha) < 100  # or whole decibels would be constant
            values = np.round(values) if is_rounded else values
        else:  # in units in which the spread could pass for that of decibels
            values *= 10 ** rng.uniform(-0.5, 1) / values.std(axis=0).mean()
        sample = prepare(values, kind)
        summary = sample.recording.correct(summarise_values(values, kind))
        alarms += bool(check_assumptions(sample, summary))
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
        f"{max(rates):.2f}%",
        max(rates) <= 1,
    )
