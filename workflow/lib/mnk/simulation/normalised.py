"""Beyond the paper: each estimator's tests, run as the paper runs them.

The sample is normalised by equation (19), and the resamples are not.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from mnk.inference.methods import find_method
from mnk.model.increments import from_values
from mnk.seeds import stream
from mnk.simulation.rejections import draw_population, rates, rejections
from mnk.types import Row

# Inputs: the branch shapes of the paper's two MLEs, and its smaller n. Equation (19) gives every
# branch the same mean, so only equal shapes remain a true model.
TRUE_MODELS = {
    "nLoS-like": {"m": [3.2, 6.4], "omega": 2},
    "LoS-like": {"m": [5.2, 10.4], "omega": 2},
    "Rayleigh": {"m": [1, 2], "omega": 2},
}
N = 46
RESAMPLES = 99  # 5% of B + 1 is whole, so the level is exact for a pivot


def count_trials(replications: int) -> int:
    """1,000 for the paper's replications, and fewer in a reduced run."""
    return int(np.clip(replications // 100, 2, 1000))


def normalised_rates(
    name: str, law: Mapping[str, Any], label: str, trials: int, seed: int
) -> Iterator[Row]:
    data, rng = stream(seed, "normalised", name), stream(seed, "normalised", name, label)
    outcomes = []
    for _ in range(trials):
        powers = draw_population(law, N, data).powers()  # the same for every estimator
        sample = from_values(powers / powers.mean(axis=0), "powers")
        outcomes.append(rejections(sample, find_method(label), RESAMPLES, rng))
    untested = int(np.isnan(outcomes).any(axis=1).sum())
    for row in rates(name, law, N, np.array(outcomes)):
        yield {"estimator": label, **row, "untested": untested}
