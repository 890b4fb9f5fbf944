"""Whether the outage is right: for known laws, in its intervals, and on real captures."""

import os
import warnings
from collections.abc import Iterator
from itertools import product
from multiprocessing import Pool
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

import mnk
from measure import Benchmark
from mnk.replication.simulation.combined import LEVEL, Rayleigh, true_outages
from mnk.seeds import stream
from mnk.types import Floats

_LAWS = [(2, 0, 0), (2, 0, 10), (2, 0.5, 0), (2, 0.9, 0), (4, 0.7, 10), (8, 0.5, 0), (8, 0.9, 0)]
_CAPTURES = ("mamimo_ula_route", "atheros", "intel5300_with_zeros")


def _range(what: str, percentages: list[float], low: float, high: float, digits: int) -> Benchmark:
    least, most = min(percentages), max(percentages)
    found = f"{least:.{digits}f}–{most:.{digits}f}%"
    return what, f"{low:g}–{high:g}%", found, low <= least and most <= high


def _coverage(alpha: tuple[float, ...], n: int, step: int, trials: int = 2000) -> float:
    rng, model = stream(0, "outage", str(alpha), n, step), mnk.MNK(np.cumsum(alpha))
    threshold, hits = 20 * np.log10(model.marginal(model.k - 1).ppf(LEVEL)), 0
    for _ in range(trials):
        gain = rng.uniform(-80, -60)
        decibels = model.rvs(n, rng=rng, kind="db") + gain
        with warnings.catch_warnings(action="ignore"):
            found = mnk.outage(
                np.round(decibels) if step else decibels, threshold + gain, kind="db", check=False
            )
        ((lower, upper),) = found.conf_int()
        hits += lower <= LEVEL <= upper
    return 100 * hits / trials


def _is_in_the_band(fitted: Floats, counted: Floats) -> bool:
    """Whether as many of `counted` lie below the 1% threshold of `fitted` as chance allows."""
    with warnings.catch_warnings(action="ignore"):
        threshold = mnk.outage(fitted, kind="powers", check=False).threshold[2]
    fewest, most = stats.binom.interval(0.95, len(counted), LEVEL)
    return bool(fewest <= (counted.sum(axis=1) <= threshold).sum() <= most)


def _captures(folder: Path) -> Iterator[Benchmark]:
    for name in _CAPTURES:
        subcarriers = np.moveaxis(np.abs(np.load(folder / f"csi/{name}.npy")) ** 2, -1, 0)
        logs = [powers[(powers > 0).all(axis=1)] for powers in subcarriers]
        whole = 100 * np.mean([_is_in_the_band(log, log) for log in logs])
        yield f"`{name}`, subcarriers in the band at 1%", "≥ 90%", f"{whole:.0f}%", whole >= 90
        halves: dict[str, list[Any]] = {
            "alternate rows": [(log[::2], log[1::2]) for log in logs],
            "earlier and later rows": [tuple(np.array_split(log, 2)) for log in logs],
        }
        for how, pairs in halves.items():
            held_out = np.mean([[_is_in_the_band(a, b), _is_in_the_band(b, a)] for a, b in pairs])
            yield f"The same on a held-out half, {how}", "", f"{held_out:.0%}", None


def outages(scratch: Path) -> Iterator[Benchmark]:
    rates = []
    for law in map(Rayleigh._make, _LAWS):
        decibels = law.decibels(200_000, stream(0, "outage", str(tuple(law))))
        rates += [100 * true_outages(law, y)["alpha-mu"] for y in (decibels, np.round(decibels))]
    yield _range("True outage at the 1% threshold of combined branches", rates, 0.5, 1.5, 2)
    settings = product([(1.0,), (3.0, 3.0), (10.0,), (1.0,) * 4], (200, 2000), (0, 1))
    with Pool() as pool:
        covered = pool.starmap(_coverage, settings, chunksize=1)
    yield _range("Coverage of the 95% interval of a 1% outage", covered, 92, 98, 1)
    if folder := os.environ.get("MNK_REFERENCE_DATA"):
        yield from _captures(Path(folder))
