"""`fit` and `gof` against a general optimiser, and on large inputs."""

import sys
import warnings
from collections.abc import Iterator
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import gammainc
from scipy.stats import qmc

import mnk
from measure import Benchmark, cpu_seconds, in_turns, measured
from mnk.replication.simulation.timing import optimise
from mnk.types import Floats, Kind

MODEL = mnk.MNK([1.5, 3.0], 1.0)
EIGHT_BRANCHES = mnk.MNK(np.arange(1, 9) * 1.5)
COMMAND = [sys.executable, "-c", "from mnk.cli import main; main()"]


def _commands_in_turns(commands: list[list[str]], scratch: Path, rounds: int = 3) -> list[float]:
    times = [[measured(command, scratch).cpu for command in commands] for _ in range(rounds)]
    return np.mean(times, axis=0).tolist()


def _at_most(what: str, most: float, ours: float, theirs: float) -> Benchmark:
    return (
        what,
        f"≤ {most:g}×",
        f"{ours / theirs:.1f}× the CPU ({ours:.1f} s)",
        ours <= most * theirs,
    )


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
            checked, plain = in_turns(calls, 5 if n * k > 1e5 else 40)
        ratios.append(checked / plain)
    yield (
        f"`mnk.fit` with its checks against without, worst of {len(ratios)} settings",
        "≤ 10×",
        f"{max(ratios):.1f}×",
        max(ratios) <= 10,
    )


def _scipy_loop(samples: int = 5) -> float:
    """Seconds for SciPy's CD and WD on 2,000 samples of 4,000 × 2, from a few of them."""
    points = np.random.default_rng(0).random((samples, 4000, 2))
    seconds = cpu_seconds(
        lambda: [qmc.discrepancy(w, method=m) for w in points for m in ("CD", "WD")]
    )
    return seconds * 2000 / samples


def large_inputs(scratch: Path) -> Iterator[Benchmark]:
    y = EIGHT_BRANCHES.rvs(1_000_000, rng=0)
    small, large = in_turns([partial(mnk.fit, y[:100_000]), partial(mnk.fit, y)], 5)
    yield _at_most("`mnk.fit`, k = 8, 10⁶ rows against 10⁵", 12, large, small)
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


def long_files(scratch: Path) -> Iterator[Benchmark]:
    y = EIGHT_BRANCHES.rvs(1_000_000, rng=0)
    for name, rows in [("million.csv", y), ("tenth.csv", y[:100_000])]:
        np.savetxt(scratch / name, rows, fmt="%.12g", delimiter=",")
    commands = [
        [sys.executable, "-c", "import pandas; pandas.read_csv('million.csv')"],
        *([*COMMAND, *each] for each in product(("fit", "outage"), ("million.csv", "tenth.csv"))),
    ]
    pandas, fit, short_fit, outage, short_outage = _commands_in_turns(commands, scratch)
    yield _at_most("`mnk fit`, a CSV of 10⁶ × 8, against reading it with pandas", 2.5, fit, pandas)
    yield _at_most("`mnk outage` of that CSV against `mnk fit`", 2, outage, fit)
    yield _at_most("`mnk fit` of that CSV against its first 10⁵ rows", 12, fit, short_fit)
    yield _at_most("`mnk outage` of that CSV against its first 10⁵ rows", 12, outage, short_outage)


def whole_decibels(scratch: Path) -> Iterator[Benchmark]:
    decibels = np.round(EIGHT_BRANCHES.rvs(1_000_000, rng=0, kind="db") - 70).astype(int)
    pd.DataFrame(decibels).to_csv(scratch / "rssi.csv", index=False, header=False)
    commands = [[*COMMAND, name, "rssi.csv", "--kind", "db"] for name in ("outage", "fit")]
    what = "`mnk outage` against `mnk fit`, a CSV of 10⁶ × 8 whole decibels"
    yield _at_most(what, 2, *_commands_in_turns(commands, scratch, rounds=2))
    node = np.random.default_rng(0).integers(1000, size=len(decibels))
    log = {"node": [f"n{number}" for number in node], "rssi": decibels[:, 0] - node % 30}
    pd.DataFrame(log).to_csv(scratch / "links.csv", index=False)
    pooled = [*COMMAND, "fit", "links.csv", "--kind", "db"]
    what = "`mnk fit --by`, 10⁶ rows in 1,000 groups, against the pooled fit"
    yield _at_most(
        what, 5, *_commands_in_turns([[*pooled, "--by", "node"], pooled], scratch, rounds=2)
    )
