"""Beyond the paper: each estimator's tests, run as the paper runs them.

The sample is normalised by equation (19), and the resamples are not.
"""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from mnk.inference.methods import find_method
from mnk.model.increments import Increments, from_values
from mnk.replication.simulation.rejections import draw_population, rates, rejections
from mnk.seeds import stream
from mnk.types import Row

# Inputs: the branch shapes of the paper's two MLEs, and its smaller n. Equation (19) gives every
# branch the same mean, so only equal shapes remain a true model.
TRUE_MODELS: dict[str, Mapping[str, Any]] = {
    "nLoS-like": {"m": [3.2, 6.4], "omega": 2},
    "LoS-like": {"m": [5.2, 10.4], "omega": 2},
    "Rayleigh": {"m": [1, 2], "omega": 2},
}
N = 46
RESAMPLES = 99  # 5% of B + 1 is whole, so the level is exact for a pivot


def count_trials(replications: int) -> int:
    """1,000 for the paper's replications, and fewer in a reduced run."""
    return int(np.clip(replications // 100, 2, 1000))


class Trials(NamedTuple):
    """Samples of a population, which are the same for every estimator and treatment."""

    name: str
    law: Mapping[str, Any]
    seed: int
    samples: list[Increments]


def draw_trials(name: str, law: Mapping[str, Any], count: int, seed: int) -> Trials:
    rng = stream(seed, "normalised", name)
    return Trials(name, law, seed, [draw_population(law, N, rng) for _ in range(count)])


def _normalised(sample: Increments, branch_power: float) -> Increments:
    powers = sample.powers()
    return from_values(branch_power * powers / powers.mean(axis=0), "powers")


def normalised_rates(
    trials: Trials, label: str, *, branch_power: float | None = 1.0
) -> Iterator[Row]:
    """Equation (19) gives a `branch_power` of 1. With None the samples are left as drawn."""
    samples = trials.samples
    if branch_power is not None:
        samples = [_normalised(sample, branch_power) for sample in samples]
    rng = stream(trials.seed, "normalised", trials.name, label)
    outcomes = rejections(samples, find_method(label), RESAMPLES, rng)
    untested = int(np.isnan(outcomes).any(axis=1).sum())
    for row in rates(trials.name, trials.law, N, outcomes):
        yield {"estimator": label, **row, "untested": untested}
