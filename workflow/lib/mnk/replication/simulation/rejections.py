"""Beyond the paper: the size and power of the tests."""

import math
from collections.abc import Iterable, Iterator, Mapping
from itertools import islice
from typing import Any

import numpy as np

from mnk.inference.bootstrap import SIGNIFICANCE, exceedances, statistics
from mnk.inference.discrepancy import STATISTICS
from mnk.inference.estimators import Estimate
from mnk.inference.methods import METHODS, Method
from mnk.model.gamma import fill_numpy
from mnk.model.increments import Increments, draw, from_values, mean_powers
from mnk.model.summaries import summarise
from mnk.replication.simulation.montecarlo import mean
from mnk.replication.simulation.shards import true_shapes
from mnk.seeds import stream
from mnk.types import Flags, Floats, Row

_ROUND = 10  # resamples of each sample, before looking whether its tests are decided
_BATCH_ROWS = 16_384  # observations that are fitted and tested at once, to stay in cache


def draw_population(population: Mapping[str, Any], n: int, rng: np.random.Generator) -> Increments:
    """A sample of the model itself, or of two branches that break it."""
    match population:
        case {"m": _, "omega": omega}:
            return draw(true_shapes(population), omega, (n,), rng)
        case {"own_shapes": shapes, "mean_powers": means}:
            powers = rng.gamma(shapes, np.divide(means, shapes), size=(n, 2))
        case {"rician_k": factor}:
            scatter = rng.normal(scale=np.sqrt(0.5), size=(2, n, 2))
            powers = (np.sqrt(factor) + scatter[0]) ** 2 + scatter[1] ** 2
        case {"lognormal_db": spread}:
            powers = 10 ** (rng.normal(scale=spread, size=(n, 2)) / 10)
        case {"correlation": correlation}:
            # Each squared normal adds ½ to m; squaring also squares their correlation.
            first, noise = rng.normal(size=(2, population.get("normals", 3), n))
            second = np.sqrt(correlation) * first + np.sqrt(1 - correlation) * noise
            powers = np.stack([first**2, second**2], axis=-1).sum(axis=0)
        case _:
            raise ValueError(f"unknown population {population}")
    return from_values(powers, "powers")


def _stacked(units: Floats, log_ratios: Floats) -> Increments:
    """One batch in one unit. The samples move from the first axis to the last but one."""
    in_first_unit = (log_ratios.T + np.log(units / units[0]).T).T
    logs = np.ascontiguousarray(np.moveaxis(in_first_unit, 0, -2))
    return Increments(units[0], np.exp(logs), logs)


def _resampled(
    alpha: Floats, omega: Floats, size: tuple[int, int], rng: np.random.Generator
) -> Increments:
    """Resamples of several fits, by NumPy's sampler: the strips would be laid out anew for each."""
    log_ratios = np.empty((*alpha.shape, *size))
    for shape, branch in zip(
        alpha.ravel().tolist(), log_ratios.reshape(alpha.size, -1), strict=True
    ):
        fill_numpy(shape, rng, branch)
    return _stacked(mean_powers(alpha, omega), log_ratios)


def _fit_and_measure(batch: Increments, method: Method) -> tuple[Estimate, Floats, Floats]:
    summary = summarise(batch)
    fitted = method.estimate(summary, batch.n)
    return fitted, summary.omega, statistics(batch, fitted.alpha, summary.omega)


def _test_batch(
    batch: Increments, method: Method, resamples: int, rng: np.random.Generator
) -> Floats:
    """A sample is resampled no further once none of its tests can still reject."""
    fitted, omega, observed = _fit_and_measure(batch, method)
    testable = ~(fitted.failed | fitted.degenerate)
    exceeded = np.zeros_like(observed)

    def rejects() -> Flags:
        return (1 + exceeded) / (resamples + 1) <= SIGNIFICANCE

    for drawn in range(0, resamples, _ROUND):
        size = (min(_ROUND, resamples - drawn), batch.n)
        undecided = np.flatnonzero(testable & rejects().any(axis=1))
        at_once = math.ceil(_BATCH_ROWS / math.prod(size))
        for start in range(0, len(undecided), at_once):
            group = undecided[start : start + at_once]
            redrawn = _resampled(fitted.alpha[group], omega[group], size, rng)
            _, _, null = _fit_and_measure(redrawn, method)
            exceeded[group] += exceedances(observed[group], null)
    return np.where(testable[:, None], rejects(), np.nan)


def rejections(
    samples: Iterable[Increments], method: Method, resamples: int, rng: np.random.Generator
) -> Floats:
    """A row for each sample: 1 where a test rejects, else 0. NaN if the fit is degenerate."""
    pending, outcomes = iter(samples), []
    for first in pending:
        units, _, log_ratios = zip(first, *islice(pending, _BATCH_ROWS // first.n), strict=True)
        batch = _stacked(np.array(units), np.array(log_ratios))
        outcomes.append(_test_batch(batch, method, resamples, rng))
    return np.concatenate(outcomes)


def rates(name: str, law: Mapping[str, Any], n: int, outcomes: Floats) -> Iterator[Row]:
    labels = {"scenario": name, "metric": "size" if "m" in law else "power", "n": n}
    for statistic, column in zip(STATISTICS, outcomes.T, strict=True):
        yield {**labels, "statistic": statistic, "trials": len(column), **mean(column)._asdict()}


def rejection_rates(
    name: str, law: Mapping[str, Any], n: int, trials: int, resamples: int, seed: int
) -> Iterator[Row]:
    """The share of samples that each test rejects, with the MLE as the estimator."""
    rng, mle = stream(seed, "rejections", name, n), METHODS["mle"]
    samples = (draw_population(law, n, rng) for _ in range(trials))
    return rates(name, law, n, rejections(samples, mle, resamples, rng))
