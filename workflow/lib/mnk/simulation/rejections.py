"""Beyond the paper: the size and power of the tests."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mnk.inference.bootstrap import SIGNIFICANCE, null_statistics, p_values, statistics
from mnk.inference.discrepancy import STATISTICS
from mnk.inference.methods import METHODS
from mnk.model.increments import Increments, draw, from_values
from mnk.model.summaries import summarise
from mnk.seeds import stream
from mnk.simulation.montecarlo import mean
from mnk.simulation.shards import true_shapes
from mnk.types import Row

_MLE = METHODS["mle"]


def draw_population(population: Mapping[str, Any], n: int, rng: np.random.Generator) -> Increments:
    """A sample of the model itself, or of two branches that break it."""
    match population:
        case {"m": _, "omega": omega}:
            return draw(true_shapes(population), omega, (n,), rng)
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
            raise ValueError(f"unknown population {population}")
    return from_values(powers, "powers")


def rejection_rates(
    name: str, population: Mapping[str, Any], n: int, trials: int, resamples: int, seed: int
) -> Iterator[Row]:
    """The share of samples that each test rejects, with the MLE as the estimator."""
    rng, rejected = stream(seed, "rejections", name, n), np.empty((trials, len(STATISTICS)))
    for trial in rejected:
        sample = draw_population(population, n, rng)
        summary = summarise(sample)
        alpha, omega = _MLE.estimate(summary, n).alpha, float(summary.omega)
        null = null_statistics(alpha, omega, n, _MLE, resamples, rng)
        trial[:] = p_values(statistics(sample, alpha, omega), null) <= SIGNIFICANCE
    for statistic, outcomes in zip(STATISTICS, rejected.T, strict=True):
        labels = {"scenario": name, "metric": "size" if "m" in population else "power", "n": n}
        yield {**labels, "statistic": statistic, "trials": trials, **mean(outcomes)._asdict()}
