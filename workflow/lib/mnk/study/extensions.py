"""Studies beyond the paper: the unit of the data, bootstrap coverage, and size and power."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from mnk.model.bootstrap import null_statistics, p_values, statistics
from mnk.model.discrepancy import STATISTICS
from mnk.model.increments import Increments, draw, from_values
from mnk.model.intervals import bootstrap_interval
from mnk.model.methods import METHODS
from mnk.model.summaries import Summary, summarise
from mnk.study.fits import fit_replicates
from mnk.study.metrics import LEVEL, Row, cell_metrics, covers
from mnk.study.montecarlo import mean
from mnk.study.seeds import stream
from mnk.study.shards import Design, true_shapes
from mnk.study.sweep import SIGNIFICANCE

_UNIT_SWEEP = ("CFE", "AEE_CFE", "UFE", "AEE_UFE", "MLE")
_MLE = METHODS["mle"]


def unit_sweep(design: Design, summary: Summary, powers: Sequence[float]) -> Iterator[Row]:
    """The same replicates, rescaled so that the mean power per branch takes each value."""
    for power in powers:
        rescaled = summary.rescaled(power * len(design["m"]) / design["omega"])
        for row in cell_metrics(fit_replicates(design, rescaled, _UNIT_SWEEP)):
            if row["metric"] in ("RMSE", "RRMSE", "degenerate", "failed"):
                yield {"branch_power": power, **row}


def bootstrap_coverage(design: Design, summary: Summary, resamples: int) -> Iterator[Row]:
    """How often the MLE's bootstrap interval holds the true m, over the given replicates."""
    n, rng = design["n"], stream(design["seed"], "coverage", design["case"], design["n"])
    intervals = np.array(
        [
            bootstrap_interval(alpha, omega, n, _MLE, LEVEL, resamples, rng)[:-1]
            for alpha, omega in zip(_MLE.estimate(summary, n).alpha, summary.omega, strict=True)
        ]
    )
    for j, hits in enumerate(covers(intervals, np.array(design["m"])).T):
        labels = {"case": design["case"], "n": n, "estimator": "MLE", "parameter": f"m{j + 1}"}
        yield {**labels, "metric": "bootstrap_coverage", **mean(hits)._asdict()}


def draw_scenario(scenario: Mapping[str, Any], n: int, rng: np.random.Generator) -> Increments:
    """A sample of the model itself, or of two branches that break it."""
    match scenario:
        case {"m": _, "omega": omega}:
            return draw(true_shapes(scenario), omega, (n,), rng)
        case {"rician_k": factor}:
            scatter = rng.normal(scale=np.sqrt(0.5), size=(2, n, 2))
            powers = (np.sqrt(factor) + scatter[0]) ** 2 + scatter[1] ** 2
        case {"lognormal_db": spread}:
            powers = 10 ** (rng.normal(scale=spread, size=(n, 2)) / 10)
        case {"correlation": correlation}:
            # Three squared normals make m = 1.5; squaring also squares their correlation.
            first, noise = rng.normal(size=(2, 3, n))
            second = np.sqrt(correlation) * first + np.sqrt(1 - correlation) * noise
            powers = np.stack([first**2, second**2], axis=-1).sum(axis=0)
        case _:
            raise ValueError(f"unknown scenario {scenario}")
    return from_values(powers, "powers")


def rejection_rates(
    name: str, scenario: Mapping[str, Any], n: int, trials: int, resamples: int, seed: int
) -> Iterator[Row]:
    """The share of samples that each test rejects, with the MLE as the estimator."""
    rng, rejected = stream(seed, "rejections", name, n), np.empty((trials, 3))
    for trial in rejected:
        sample = draw_scenario(scenario, n, rng)
        summary = summarise(sample)
        alpha, omega = _MLE.estimate(summary, n).alpha, float(summary.omega)
        null = null_statistics(alpha, omega, n, _MLE, resamples, rng)
        trial[:] = p_values(statistics(sample, alpha, omega), null) <= SIGNIFICANCE
    for statistic, outcomes in zip(STATISTICS, rejected.T, strict=True):
        labels = {"scenario": name, "metric": "size" if "m" in scenario else "power", "n": n}
        yield {**labels, "statistic": statistic, "trials": trials, **mean(outcomes)._asdict()}
