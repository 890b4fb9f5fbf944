"""The default run against its baselines."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
from numpy._core._multiarray_umath import __cpu_dispatch__  # type: ignore[import-not-found,unused-ignore]

from measure import Benchmark, Usage, cpu_seconds, drawing_baseline, job_cpu, measured
from mnk.files.tidy import read_tidy
from mnk.inference import estimators
from mnk.model.summaries import summarise_values
from mnk.replication import paper
from mnk.replication.simulation.optimiser import maximise
from running import SNAKEMAKE, fingerprint, new_project


@cache
def _run(project: Path, *arguments: str, **variables: str) -> Usage:
    return measured([*SNAKEMAKE, "--cores", "2", *arguments], new_project(project), **variables)


def _simulation_ratio(project: Path, usage: Usage) -> tuple[float, str]:
    cpu = job_cpu(project / "logs/simulate")
    return (
        cpu / usage.baseline,
        f"{cpu / usage.baseline:.2f}× ({cpu:.0f} s of {usage.baseline:.0f} s)",
    )


def _one_replicate(case: str, n: int, rng: np.random.Generator) -> None:
    m, omega = paper.CASES[case]["m"], paper.CASES[case]["omega"]
    y = np.sqrt(rng.gamma(np.diff(m, prepend=0), omega / m[-1], (n, len(m))).cumsum(axis=1))
    if (np.diff(y) > 0).all():  # rounding ties a rare row in Case 3
        summary = summarise_values(y, "cumulative")
        for start in (estimators.mme(summary), estimators.cfe(summary)):
            estimators.aee(start, summary)
            maximise(y, start.alpha, float(summary.omega))


def _loop_in_baselines(rounds: int = 100) -> float:
    """The cost of the paper's loop over all replicates, as a multiple of the drawing baseline."""
    rng = np.random.default_rng(0)
    cells = [partial(_one_replicate, c, n, rng) for c in paper.CASES for n in paper.SAMPLE_SIZES]
    times = [(sum(map(cpu_seconds, cells)), drawing_baseline()) for _ in range(rounds + 1)]
    loop, drawing = np.mean(times[1:], axis=0)
    return float(loop * paper.REPLICATIONS / drawing)


def default_run(scratch: Path) -> Iterator[Benchmark]:
    two = _run(scratch / "default")
    ratio, text = _simulation_ratio(scratch / "default", two)
    yield "Simulation stage, CPU against NumPy's bare draws", "≤ 0.6×", text, ratio <= 0.6
    ratio = two.cpu / two.baseline
    yield (
        "Whole run, CPU against NumPy's bare draws",
        "≤ 0.70×",
        f"{ratio:.2f}× ({two.cpu:.0f} s)",
        ratio <= 0.7,
    )
    loop = _loop_in_baselines() * two.baseline
    text = f"{loop / two.cpu:.1f}× faster ({loop:,.0f} s)"
    yield "Whole run, CPU against the L-BFGS-B loop", "≥ 20×", text, loop / two.cpu >= 20
    # Within one run: between two, the machine's changing speed would pass for a speed-up.
    busy = two.cpu / two.wall
    yield "Cores kept busy, of two", "≥ 1.8", f"{busy:.2f} ({two.wall:.0f} s)", busy >= 1.8
    _run(scratch / "one core", "--cores", "1")
    same = fingerprint(scratch / "default") == fingerprint(scratch / "one core")
    yield "Bytes, two cores against one", "the same", "the same" if same else "different", same


def ten_times(scratch: Path) -> Iterator[Benchmark]:
    base = _run(scratch / "default")
    large = _run(scratch / "large", "--config", f"replications={10 * paper.REPLICATIONS}")
    ratio = (large.cpu / large.baseline) / (base.cpu / base.baseline)
    yield (
        "Ten times the replications, CPU",
        "≤ 11×",
        f"{ratio:.1f}× ({large.cpu:,.0f} s)",
        ratio <= 11,
    )
    text = f"{large.megabytes:.0f} MB ({base.megabytes:.0f} MB by default)"
    yield "Ten times the replications, largest process", "≤ 1 GB", text, large.megabytes <= 1000


def without_avx512(scratch: Path) -> Iterator[Benchmark]:
    features = " ".join(name for name in __cpu_dispatch__ if "512" in name or name == "X86_V4")
    usage = _run(scratch / "avx", NPY_DISABLE_CPU_FEATURES=features)
    yield "Simulation stage without AVX-512", "", _simulation_ratio(scratch / "avx", usage)[1], None
    text = f"{usage.cpu / usage.baseline:.2f}× ({usage.cpu:.0f} s)"
    yield "Whole run without AVX-512", "", text, None


def cross_checks(scratch: Path) -> Iterator[Benchmark]:
    _run(scratch / "default")
    expected = read_tidy(scratch / "default/tables/claims.csv").verdict
    for what, setting in [("NumPy's sampler", "sampler=numpy"), ("a second seed", "seed=20260102")]:
        project = scratch / setting.partition("=")[0]
        usage = _run(project, "--config", setting)
        changed = int((read_tidy(project / "tables/claims.csv").verdict != expected).sum())
        yield f"Verdicts changed by {what}", "none", f"{changed} of {len(expected)}", not changed
        if "sampler" in setting:
            yield f"Simulation stage with {what}", "", _simulation_ratio(project, usage)[1], None
