"""Beyond the paper: the size and power of the tests."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mnk.inference.bootstrap import SIGNIFICANCE, null_statistics, p_values, statistics
from mnk.inference.discrepancy import STATISTICS
from mnk.inference.methods import METHODS, Method
from mnk.model.increments import Increments, draw, from_values
from mnk.model.summaries import summarise
from mnk.seeds import stream
from mnk.simulation.montecarlo import mean
from mnk.simulation.shards import true_shapes
from mnk.types import Floats, Row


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


def rejections(
    sample: Increments, method: Method, resamples: int, rng: np.random.Generator
) -> Floats:
    """1 for each test that rejects, else 0. NaN if the fit is degenerate or undefined."""
    summary = summarise(sample)
    fitted, omega = method.estimate(summary, sample.n), float(summary.omega)
    if fitted.failed or fitted.degenerate:
        return np.full(len(STATISTICS), np.nan)
    null = null_statistics(fitted.alpha, omega, sample.n, method, resamples, rng)
    return (p_values(statistics(sample, fitted.alpha, omega), null) <= SIGNIFICANCE).astype(float)


def rates(name: str, law: Mapping[str, Any], n: int, outcomes: Floats) -> Iterator[Row]:
    labels = {"scenario": name, "metric": "size" if "m" in law else "power", "n": n}
    for statistic, column in zip(STATISTICS, outcomes.T, strict=True):
        yield {**labels, "statistic": statistic, "trials": len(column), **mean(column)._asdict()}


def rejection_rates(
    name: str, law: Mapping[str, Any], n: int, trials: int, resamples: int, seed: int
) -> Iterator[Row]:
    """The share of samples that each test rejects, with the MLE as the estimator."""
    rng, mle = stream(seed, "rejections", name, n), METHODS["mle"]
    outcomes = [
        rejections(draw_population(law, n, rng), mle, resamples, rng) for _ in range(trials)
    ]
    return rates(name, law, n, np.array(outcomes))
