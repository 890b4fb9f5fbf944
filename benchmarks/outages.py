"""Whether the outage's intervals hold the truth, and how often a sound log is warned of."""

import os
import warnings
from collections.abc import Iterator
from itertools import pairwise, product
from multiprocessing import Pool
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import mnk
from fading import BLOCKAGES, LAWS, Law, smoothed, worth
from links import real_links
from measure import Benchmark
from mnk.radio.checks.view import View
from mnk.radio.recording import prepare
from mnk.seeds import stream
from mnk.types import Floats

_LEVELS = np.array([0.1, 0.01, 0.001])
_TRIALS = {500: 500, 5000: 500, 50_000: 200}  # for each number of rows
_RATES = (0, 10, 50)  # rows to a Doppler period; 0 for independent rows
_ENOUGH = 200  # independent rows
_CAPTURES = ("mamimo_ula_route", "atheros", "intel5300_with_zeros")


def _quietly(function: Any, *arguments: Any, **options: Any) -> Any:
    with warnings.catch_warnings(action="ignore"):
        return function(*arguments, **options)


class Setting(NamedTuple):
    law: str
    rate: int
    n: int


def _intervals(setting: Setting) -> Floats:
    """As (trials, exact or in whole decibels, levels, lower or upper)."""
    law, rng = LAWS[setting.law], stream(0, "outage", *setting)
    thresholds, found = np.array([law.threshold(level) for level in _LEVELS]), []
    for _ in range(_TRIALS[setting.n]):
        gain = rng.uniform(-80, -60)
        exact = law.decibels(rng, setting.n, setting.rate) + gain
        results = [
            _quietly(mnk.outage, values, thresholds + gain, kind="db", check=False)
            for values in (exact, exact.round())
        ]
        found.append([result.conf_int() for result in results])
    return np.array(found)


def _coverage(setting: Setting, intervals: Floats) -> Benchmark:
    covered = 100 * ((intervals[..., 0] <= _LEVELS) & (intervals[..., 1] >= _LEVELS)).mean(axis=0)
    what = f"{setting.law}, n = {setting.n:,}"
    found = "; ".join(", ".join(f"{rate:.1f}" for rate in rates) for rates in covered)
    if not setting.rate:
        return what, "90, 90, 85%", found, bool((covered >= [90, 90, 85]).all())
    rows = worth(setting.n, setting.rate)
    what += f", oversampled {setting.rate} times and worth {rows:.0f}"
    return (what, "85%", found, covered.min() >= 85) if rows >= _ENOUGH else (what, "", found, None)


def coverage(scratch: Path) -> Iterator[Benchmark]:
    """At 10, 1 and 0.1%, for exact values and then for whole decibels."""
    settings = [Setting(*setting) for setting in product(LAWS, _RATES, _TRIALS)]
    with Pool() as pool:
        found = dict(zip(settings, pool.map(_intervals, settings, chunksize=1), strict=True))
    yield from map(_coverage, found, found.values())
    rayleigh = found[Setting("Rayleigh", 0, 5000)][:, 0]
    _, *ratios = np.median(rayleigh[..., 1] / rayleigh[..., 0], axis=0)
    for level, ratio, most in zip(_LEVELS[1:], ratios, (2.2, 12), strict=True):
        what = f"Rayleigh, n = 5,000, median of the upper limit over the lower at {level:.1%}"
        yield what, f"≤ {most}", f"{ratio:.2f}", ratio <= most
    yield from _blockages()


def _blockages(trials: int = 500) -> Iterator[Benchmark]:
    for blockage in BLOCKAGES:
        n, share, burst, threshold = blockage
        rng, truth = stream(0, "blockage", n, burst), blockage.outage
        logs = (blockage.decibels(rng).round() for _ in range(trials))
        results = [_quietly(mnk.outage, log, threshold, kind="db") for log in logs]
        lower, upper = np.concatenate([result.conf_int() for result in results]).T
        covered = np.mean((lower <= truth) & (truth <= upper))
        ratio = np.mean([result.probability for result in results]) / truth
        what = f"{share:.1%} of {n:,} rows blocked, {burst} at a time: coverage; answer over truth"
        yield what, "≥ 85%", f"{covered:.1%}; {ratio:.2f}", covered >= 0.85


def jackknife(scratch: Path, trials: int = 400) -> Iterator[Benchmark]:
    for rate, n in [(10, 500), (10, 5000), (50, 5000), (50, 20_000)]:
        rng, hits = stream(0, "jackknife", rate, n), 0
        for trial in range(trials):
            values = Law(1 + trial % 2).decibels(rng, n, rate)
            lower, upper = _quietly(mnk.fit, values, kind="db").conf_int()[0]
            hits += lower <= 1 <= upper
        what = f"Coverage of m₁, n = {n:,}, oversampled {rate} times"
        yield what, "≥ 85%", f"{hits / trials:.1%}", hits >= 0.85 * trials
    yield from _few_fades()
    yield from _after_a_local_mean()


def _few_fades(trials: int = 8000) -> Iterator[Benchmark]:
    """By the fades that the checks find, since the warning can go by nothing else."""
    rng, found = stream(0, "few fades"), []
    for trial in range(trials):
        rate = int(np.exp(rng.uniform(np.log(10), np.log(800))))
        values = 10 * np.log10(smoothed(rng, 800, rate // 2))
        values = Law().decibels(rng, 800, rate) if trial % 2 else values
        fit = _quietly(mnk.fit, values, kind="db")
        if "drift" not in [finding.code for finding in fit._findings]:
            lower, upper = fit.conf_int().T
            fade = View(prepare(values, "db")).dependence.fade
            found.append([800 / fade, *((lower <= 1) & (upper >= 1))])
    fades, *hits = np.transpose(found)
    for least, most in pairwise((0, 10, 20, 50, 801)):
        own = (least <= fades) & (fades < most)
        what = f"Coverage of m; of Ω, in {own.sum():,} logs of {least} to {most} fades"
        yield what, "", "; ".join(f"{each[own].mean():.1%}" for each in hits), None


def _after_a_local_mean(trials: int = 200) -> Iterator[Benchmark]:
    for n in (5000, 50_000):
        rng = stream(0, "dependent local mean", n)
        logs = (smoothed(rng, n) for _ in range(trials))
        fits = [_quietly(mnk.fit, log, kind="powers", local_mean=201) for log in logs]
        lower, upper = np.transpose([fit.conf_int()[0] for fit in fits])
        covered, mean = np.mean((lower <= 1) & (upper >= 1)), np.mean([fit.m for fit in fits])
        what = f"Coverage of m; its mean, n = {n:,} smoothed over 10, local mean of 201"
        yield what, "≥ 85%", f"{covered:.1%}; {mean:.3f}", covered >= 0.85


def _warned(law: str, rate: int, n: int, trials: int = 200) -> float:
    rng, count = stream(0, "warned", law, rate, n), 0
    for trial in range(trials):
        exact = LAWS[law].decibels(rng, n, rate) + rng.uniform(-80, -60)
        count += bool(
            _quietly(mnk.outage, exact.round() if trial % 2 else exact, kind="db").warnings
        )
    return count / trials


def false_alarms(scratch: Path) -> Iterator[Benchmark]:
    for rate, sizes in [(0, (100, 1000, 10_000)), (10, (1000, 10_000)), (50, (10_000,))]:
        worst = max(_warned(law, rate, n) for law, n in product(LAWS, sizes))
        what = f"Steady logs whose outage is warned of, oversampled {rate or 1} times, at worst"
        yield what, "" if rate else "≤ 5%", f"{worst:.1%}", None if rate else worst <= 0.05


def _agree(first: Floats, second: Floats) -> bool:
    """Whether the intervals of both overlap at the first's 1% threshold."""
    one = _quietly(mnk.outage, first, kind="amplitudes", check=False)
    other = _quietly(mnk.outage, second, one.threshold, kind="amplitudes", check=False)
    lower, upper = np.transpose([one.conf_int()[2], other.conf_int()[2]])
    return bool(lower.max() <= upper.min())


def captures(scratch: Path) -> Iterator[Benchmark]:
    folder = os.environ.get("MNK_REFERENCE_DATA")
    for name in _CAPTURES if folder else ():
        subcarriers = np.moveaxis(np.abs(np.load(f"{folder}/csi/{name}.npy")), -1, 0)
        logs = [amplitudes[amplitudes.all(axis=1)] for amplitudes in subcarriers]
        shares = [
            np.mean([not _quietly(mnk.outage, log, kind="amplitudes").warnings for log in logs]),
            np.mean([_agree(log[::2], log[1::2]) for log in logs]),
            np.mean([_agree(*np.array_split(log, 2)) for log in logs]),
        ]
        what = f"`{name}`: no warning; alternate rows agree; halves agree"
        yield what, "", "; ".join(f"{share:.0%}" for share in shares), None
    if folder:
        yield from real_links(Path(folder))
