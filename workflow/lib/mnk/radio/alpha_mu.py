"""The α-μ, or generalised gamma, law of a power S: S^c has a gamma law of shape μ.

Fitting it to a sum of fading branches follows da Costa, Yacoub and Santos Filho (2008). It is held
in Prentice's form, in which it stays regular as it tends to the lognormal law: with
z = (log S − location)/scale, the variable exp(skew × z)/skew² is Gamma(1/skew²).
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy

from mnk.model.special import gamma_shape, log_gamma_peak
from mnk.types import Floats

# The range of c times the deviation of log S. At the lower end the law is all but lognormal. The
# likelihood of a small sample may rise without end towards a law with a sharp upper edge.
_EXPONENTS = (0.01, 60.0)
_MOST_REMOVED = 0.8  # of the spread, in allowing for rounding
_NODES = 400


class AlphaMu(NamedTuple):
    location: float
    log_scale: float
    skew: float

    def _log_gamma_ratio(self, logs: Floats) -> Floats:
        return self.skew * (logs - self.location) / math.exp(self.log_scale)

    def cdf(self, logs: Floats) -> Floats:
        """At logarithms of power."""
        shape, log_ratio = self.skew**-2, self._log_gamma_ratio(logs)
        with np.errstate(over="ignore"):
            # Far below, the ratio underflows although its power need not.
            leading = np.exp(shape * (log_ratio + math.log(shape)) - math.lgamma(shape + 1))
            exact = scipy.special.gammainc(shape, shape * np.exp(log_ratio))
        return np.where(log_ratio < -600, leading, exact)

    def quantile(self, probability: Floats) -> Floats:
        """The logarithm of the power."""
        shape = self.skew**-2
        with np.errstate(divide="ignore"):
            log_gamma = np.log(scipy.special.gammaincinv(shape, probability))
            leading = (np.log(probability) + math.lgamma(shape + 1)) / shape
        log_ratio = np.where(leading < -600, leading, log_gamma) - math.log(shape)
        return self.location + math.exp(self.log_scale) * log_ratio / self.skew

    def _log_density(self, logs: Floats) -> Floats:
        shape, log_ratio = self.skew**-2, self._log_gamma_ratio(logs)
        at_the_mode = log_gamma_peak(np.array(shape)) + math.log(self.skew) - self.log_scale
        return at_the_mode - shape * (np.expm1(log_ratio) - log_ratio)

    def probit(self, logs: Floats) -> Floats:
        """The normal score of `cdf`, kept finite."""
        return scipy.special.ndtri(np.clip(self.cdf(logs), 1e-300, 1 - 1e-16))

    def _slopes(self, function: Callable[["AlphaMu", Floats], Floats], logs: Floats) -> Floats:
        """The derivatives of one of these methods in each parameter, as (3, len(logs))."""
        steps = 1e-4 * np.array([math.exp(self.log_scale), 1, 1])
        up, down = (
            np.array([function(AlphaMu(*moved), logs) for moved in self + side * np.diag(steps)])
            for side in (1, -1)
        )
        return (up - down) / (2 * steps[:, None])

    def probit_deviation(self, logs: Floats) -> Floats:
        """The limiting standard deviation of √n times each fitted `probit`."""
        normal = np.linspace(-6, 6, _NODES)
        weight = scipy.special.softmax(-(normal**2) / 2)
        scores = self._slopes(AlphaMu._log_density, self.quantile(scipy.special.ndtr(normal)))
        information, slopes = scores * weight @ scores.T, self._slopes(AlphaMu.probit, logs)
        return np.sqrt((slopes * np.linalg.solve(information, slopes)).sum(axis=0))


def fit_alpha_mu(logs: Floats, noise: float = 0.0) -> AlphaMu:
    """By maximum likelihood. For a given c that is the gamma fit of S^c, so the search is over c.

    `noise` is the variance that rounding has added to the logarithms of S.
    """
    centre, highest = float(logs.mean()), float(logs.max())
    below_the_top, deviation = logs - highest, float(logs.std())

    def log_gap(c: float) -> float:
        seen = math.log(np.exp(c * below_the_top).mean()) + c * (highest - centre)
        half = max(c * math.sqrt(3 * noise), 1e-9)  # of a uniform error with that variance
        of_rounding = half + math.log(-math.expm1(-2 * half) / (2 * half))
        return seen - min(of_rounding, _MOST_REMOVED * seen)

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
