"""`fit` and `gof` against a general optimiser, and on large inputs."""

import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from scipy.special import gammainc
from scipy.stats import qmc

import mnk
from measure import Row, in_turns, measured
from mnk.simulation.timing import optimise
from mnk.types import Floats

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


def speed(scratch: Path) -> Iterator[Row]:
    for n, count in [(50, 50), (100_000, 4)]:
        samples = [np.ascontiguousarray(MODEL.rvs(n, rng=seed)) for seed in range(count)]
        fitters = (mnk.fit, partial(optimise, "MME"))
        calls = [partial(lambda f, ys: [*map(f, ys)], fitter, samples) for fitter in fitters]
        ours, theirs = in_turns(calls, 40)
        text = f"{theirs / ours:.1f}× faster ({1000 * ours / count:.2f} ms)"
        yield f"`mnk.fit`, n = {n:,}, against L-BFGS-B", "≥ 3×", text, theirs / ours >= 3
    y = MODEL.rvs(50, rng=0)
    ours, theirs = in_turns([partial(mnk.gof, y, rng=0), partial(_gof_loop, y)], 3)
    text = f"{theirs / ours:.0f}× faster ({1000 * ours:.0f} ms)"
    yield "`mnk.gof`, n = 50, against a loop", "≥ 10×", text, theirs / ours >= 10


def large_inputs(scratch: Path) -> Iterator[Row]:
    y = mnk.MNK(np.arange(1, 9) * 1.5).rvs(1_000_000, rng=0)
    small, large = in_turns([partial(mnk.fit, y[:100_000]), partial(mnk.fit, y)], 5)
    yield "`mnk.fit`, k = 8, 10⁶ rows against 10⁵", "", f"{large / small:.1f}× the CPU", None
    np.savetxt(scratch / "million.csv", y, fmt="%.12g", delimiter=",")
    usage = measured([*COMMAND, "fit", "million.csv"], scratch)
    yield "`mnk fit`, CSV of 10⁶ × 8", "", f"{usage.wall:.0f} s, {usage.megabytes:.0f} MB", None
    np.save(scratch / "sample.npy", MODEL.rvs(5000, rng=0))
    usage = measured([*COMMAND, "gof", "sample.npy"], scratch)
    text = f"{usage.megabytes:.0f} MB, {usage.wall:.0f} s"
    yield "`mnk gof`, n = 5,000, B = 1999", "≤ 500 MB", text, usage.megabytes <= 500
