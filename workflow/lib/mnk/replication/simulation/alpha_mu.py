"""The α-μ, or generalised gamma, law of a power S: S^c has a gamma law of shape μ.

Fitting it to a sum of fading branches follows da Costa, Yacoub and Santos Filho (2008). It is held
in Prentice's form, in which it stays regular as it tends to the lognormal law: with
z = (log S − location)/scale, the variable exp(skew × z)/skew² is Gamma(1/skew²).
"""

import math
from typing import NamedTuple

import numpy as np
import scipy

from mnk.model.special import gamma_shape, log_gamma_peak
from mnk.types import Floats

# The range of c times the deviation of log S. At the lower end the law is all but lognormal. The
# likelihood of a small sample may rise without end towards a law with a sharp upper edge.
_EXPONENTS = (0.01, 60.0)


class AlphaMu(NamedTuple):
    location: float
    log_scale: float
    skew: float

    def quantile(self, probability: Floats) -> Floats:
        """The logarithm of the power."""
        shape = self.skew**-2
        log_ratio = np.log(scipy.special.gammaincinv(shape, probability)) - math.log(shape)
        return self.location + math.exp(self.log_scale) * log_ratio / self.skew


def fit_alpha_mu(logs: Floats) -> AlphaMu:
    """By maximum likelihood. For a given c that is the gamma fit of S^c, so only c is sought."""
    centre, highest = float(logs.mean()), float(logs.max())
    below_the_top, deviation = logs - highest, float(logs.std())

    def log_gap(c: float) -> float:
        return math.log(np.exp(c * below_the_top).mean()) + c * (highest - centre)

    def loss(log_c: float) -> float:
        gap = np.array(log_gap(math.exp(log_c)))
        shape = gamma_shape(gap)
        return -float(log_gamma_peak(shape) - shape * gap + log_c)

    # The nearest maximum uphill from Rayleigh's, since the far end can be higher and meaningless.
    grid = np.log(np.geomspace(*_EXPONENTS, 19) / deviation)
    place, known = 10, {}

    def loss_at(index: int) -> float:
        if index not in known:
            known[index] = loss(grid[index]) if 0 <= index < len(grid) else math.inf
        return known[index]

    while (better := min(place, place - 1, place + 1, key=loss_at)) != place:
        place = better
    bounds = grid[max(place - 1, 0)], grid[min(place + 1, len(grid) - 1)]
    c = math.exp(scipy.optimize.minimize_scalar(loss, bounds=bounds, options={"xatol": 1e-4}).x)
    gap = log_gap(c)
    skew = float(gamma_shape(np.array(gap))) ** -0.5
    return AlphaMu(centre + gap / c, math.log(skew / c), skew)
