"""`fit` and `gof` against a general optimiser, and on large inputs."""

import sys
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
from scipy.special import gammainc
from scipy.stats import qmc

import mnk
from measure import Benchmark, cpu_seconds, in_turns, measured
from mnk.replication.simulation.timing import optimise
from mnk.types import Floats, Kind

MODEL = mnk.MNK([1.5, 3.0], 1.0)
COMMAND = [sys.executable, "-c", "from mnk.cli import main; main()"]


def _gof_loop(y: Floats, resamples: int = 1999) -> None:
    """CD² and WD² only, since SciPy has no SD²."""
    rng, (alpha, omega) = np.random.default_rng(0), optimise("MME", y)
    for _ in range(resamples):
        powers = rng.gamma(alpha, omega / alpha.sum(), y.shape)
        shapes, power = optimise("MME", np.sqrt(powers.cumsum(axis=1)))
        w = gammainc(shapes, powers * shapes.sum() / power)
        qmc.discrepancy(w, method="CD")
        qmc.discrepancy(w, method="WD")


def speed(scratch: Path) -> Iterator[Benchmark]:
    for n, count in [(50, 50), (100_000, 4)]:
        samples = [np.ascontiguousarray(MODEL.rvs(n, rng=seed)) for seed in range(count)]
        fitters = (partial(mnk.fit, check=False), partial(optimise, "MME"))
        calls = [partial(lambda f, ys: [*map(f, ys)], fitter, samples) for fitter in fitters]
        ours, theirs = in_turns(calls, 40)
        text = f"{theirs / ours:.1f}× faster ({1000 * ours / count:.2f} ms)"
        yield (
            f"`mnk.fit` without checks, n = {n:,}, against L-BFGS-B",
            "≥ 3×",
            text,
            theirs / ours >= 3,
        )
    y = MODEL.rvs(50, rng=0)
    ours, theirs = in_turns([partial(mnk.gof, y, rng=0), partial(_gof_loop, y)], 3)
    text = f"{theirs / ours:.0f}× faster ({1000 * ours:.0f} ms)"
    yield "`mnk.gof`, n = 50, against a loop", "≥ 10×", text, theirs / ours >= 10


def cost_of_checks(scratch: Path) -> Iterator[Benchmark]:
    ratios = []
    kinds: tuple[Kind, ...] = ("powers", "db")
    for n, k, kind in product((50, 600, 5000, 100_000), (1, 2, 8, 64), kinds):
        y = mnk.MNK(np.arange(1, k + 1) * 1.5, 30 * k).rvs(n, rng=0, kind=kind)
        y = np.ascontiguousarray(np.round(y) if kind == "db" else y)
        calls = [partial(mnk.fit, y, kind=kind, check=check) for check in (True, False)]
        with warnings.catch_warnings(action="ignore"):
            checked, plain = in_turns(calls, 5 if n * k > 1e5 else 200)
        ratios.append(checked / plain)
    yield (
        f"`mnk.fit` with its checks against without, worst of {len(ratios)} settings",
        "≤ 10×",
        f"{max(ratios):.1f}×",
        max(ratios) <= 10,
    )


def _scipy_loop(samples: int = 20) -> float:
    """Seconds for SciPy's CD and WD on 2,000 samples of 4,000 × 2, from a few of them."""
    points = np.random.default_rng(0).random((samples, 4000, 2))
    seconds = cpu_seconds(
        lambda: [qmc.discrepancy(w, method=m) for w in points for m in ("CD", "WD")]
    )
    return seconds * 2000 / samples


def large_inputs(scratch: Path) -> Iterator[Benchmark]:
    y = mnk.MNK(np.arange(1, 9) * 1.5).rvs(1_000_000, rng=0)
    small, large = in_turns([partial(mnk.fit, y[:100_000]), partial(mnk.fit, y)], 5)
    yield "`mnk.fit`, k = 8, 10⁶ rows against 10⁵", "", f"{large / small:.0f}× the CPU", None
    for what, sample, least in [
        ("n = 4,000, k = 2", MODEL.rvs(4000, rng=0), 25),
        ("n = 252,004, k = 2", MODEL.rvs(252_004, rng=0), 4),
        ("n = 20,000, k = 8", y[:20_000], 4),
    ]:
        before = _scipy_loop()
        ours = cpu_seconds(partial(mnk.gof, sample, rng=0))
        after = _scipy_loop()
        ratio = (before + after) / 2 / ours
        yield (
            f"`mnk.gof`, {what}, against SciPy's loop at n = 4,000",
            f"≥ {least}×",
            f"{ratio:.0f}× faster ({ours:.1f} s)",
            ratio >= least,
        )
    np.save(scratch / "sample.npy", MODEL.rvs(252_004, rng=0))
    megabytes = measured([*COMMAND, "gof", "sample.npy"], scratch).megabytes
    yield (
        "`mnk gof`, n = 252,004, k = 2, memory",
        "≤ 500 MB",
        f"{megabytes:.0f} MB",
        megabytes <= 500,
    )
    np.savetxt(scratch / "million.csv", y, fmt="%.12g", delimiter=",")
    commands = [
        [*COMMAND, "fit", "million.csv"],
        [sys.executable, "-c", "import pandas; pandas.read_csv('million.csv')"],
    ]
    ours, theirs = np.mean(
        [[measured(command, scratch).cpu for command in commands] for _ in range(3)], axis=0
    )
    yield (
        "`mnk fit`, a CSV of 10⁶ × 8, against reading it with pandas",
        "≤ 3×",
        f"{ours / theirs:.1f}× the CPU ({ours:.1f} s)",
        ours <= 3 * theirs,
    )


def cost_of_an_outage(scratch: Path) -> Iterator[Benchmark]:
    ratios = []
    for k in (1, 8):
        decibels = np.round(mnk.MNK(np.arange(1, k + 1) * 1.5).rvs(1_000_000, rng=0, kind="db"))
        np.savetxt(scratch / "rssi.csv", decibels - 70, fmt="%d", delimiter=",")
        commands = [[*COMMAND, name, "rssi.csv", "--kind", "db"] for name in ("outage", "fit")]
        times = [[measured(command, scratch).cpu for command in commands] for _ in range(3)]
        outage, fit = np.mean(times, axis=0)
        ratios.append(outage / fit)
    yield (
        "`mnk outage` against `mnk fit`, a CSV of 10⁶ rows, worse of 1 and 8 branches",
        "≤ 2×",
        f"{max(ratios):.1f}× the CPU",
        max(ratios) <= 2,
    )
