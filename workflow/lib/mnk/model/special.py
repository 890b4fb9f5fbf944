"""Gamma-function differences that cancel at large shapes, each with its asymptotic series."""

from collections.abc import Callable

import numpy as np
import scipy

from mnk.types import Floats

_LARGE = 40.0  # here the series and the direct forms agree to about 12 digits
_Formula = Callable[[Floats], Floats]


def _piecewise(x: Floats, direct: _Formula, series_in_reciprocal: _Formula) -> Floats:
    large = x > _LARGE
    if not np.count_nonzero(large):  # quicker than any() on the short arrays of a single fit
        return direct(x)
    return np.where(
        large, series_in_reciprocal(1 / np.maximum(x, _LARGE)), direct(np.minimum(x, _LARGE))
    )


def trigamma(x: Floats) -> Floats:
    """ψ′(x)."""
    return scipy.special.zeta(2.0, x)


def tetragamma(x: Floats) -> Floats:
    """ψ″(x)."""
    return -2 * scipy.special.zeta(3, x)


def digamma_gap(x: Floats) -> Floats:
    """log x − ψ(x)."""
    return _piecewise(
        x,
        lambda x: np.log(x) - scipy.special.digamma(x),
        lambda r: r / 2 + r**2 / 12 - r**4 / 120 + r**6 / 252 - r**8 / 240,
    )


def trigamma_excess(x: Floats) -> Floats:
    """x ψ′(x) − 1."""
    return _piecewise(
        x,
        lambda x: x * trigamma(x) - 1.0,
        lambda r: r / 2 + r**2 / 6 - r**4 / 30 + r**6 / 42 - r**8 / 30,
    )


def rough_shape(log_gap: Floats) -> Floats:
    """The x whose `digamma_gap` is given, by Minka's approximation, which is within 1.5%."""
    return (3 - log_gap + np.sqrt((log_gap - 3) ** 2 + 24 * log_gap)) / (12 * log_gap)


def gamma_shape(log_gap: Floats) -> Floats:
    """The same to about 12 digits: the MLE of a gamma shape, with no bound."""
    shape = rough_shape(log_gap)
    for _ in range(3):
        shape = shape + shape * (digamma_gap(shape) - log_gap) / trigamma_excess(shape)
    return shape


def log_gamma_peak(x: Floats) -> Floats:
    """x log x − x − log Γ(x): the log-density of log Gamma(x) at its mode."""
    return _piecewise(
        x,
        lambda x: x * np.log(x) - x - scipy.special.gammaln(x),
        lambda r: -np.log(2 * np.pi * r) / 2 - r / 12 + r**3 / 360 - r**5 / 1260 + r**7 / 1680,
    )


def log_mean_envelope(x: Floats) -> Floats:
    """log Γ(x + ½) − log Γ(x) − ½ log x: the log-mean of a unit-power Nakagami variable."""
    return _piecewise(
        x,
        lambda x: scipy.special.gammaln(x + 0.5) - scipy.special.gammaln(x) - np.log(x) / 2,
        lambda r: -r / 8 + r**3 / 192 - r**5 / 640 + 17 * r**7 / 14336,
    )
