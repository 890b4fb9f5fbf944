"""Monte Carlo estimates, each with its standard error. NaN marks a failed replicate."""

import math
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from mnk.types import Flags, Floats

_LEVELS = np.arange(1, 100) / 100
_NORMAL_QUANTILES = np.array([NormalDist().inv_cdf(level) for level in _LEVELS])


class Measured(NamedTuple):
    value: float
    mcse: float


def _where(is_kept: Flags, values: Floats) -> Floats:
    """Without a copy if all are kept, as is usual."""
    return values if is_kept.all() else values[is_kept]


def mean(values: Floats) -> Measured:
    kept = _where(~np.isnan(values), values)
    if len(kept) < 2:
        return Measured(math.nan, math.nan)
    return Measured(float(kept.mean()), float(kept.std(ddof=1) / math.sqrt(len(kept))))


def root_mean_square(errors: Floats) -> Measured:
    square = mean(errors**2)
    root = math.sqrt(square.value)
    return Measured(root, square.mcse / (2 * root) if root else 0.0)


def rmse_ratio(errors: Floats, reference: Floats) -> Measured:
    """By the delta method, using that both come from the same replicates."""
    both = ~np.isnan(errors + reference)
    top, bottom = _where(both, errors) ** 2, _where(both, reference) ** 2
    if not (top.any() and bottom.any()):
        return Measured(math.nan, math.nan)
    ratio = math.sqrt(top.mean() / bottom.mean())
    return Measured(ratio, ratio / 2 * mean(top / top.mean() - bottom / bottom.mean()).mcse)


def distance_from_normal(errors: Floats) -> Measured:
    """The largest gap, at the percentiles, from a centred normal law with the same variance."""
    kept = np.sort(errors[~np.isnan(errors)])
    if len(kept) < 2:
        return Measured(math.nan, math.nan)
    reached = np.searchsorted(kept, _NORMAL_QUANTILES * kept.std(ddof=1)) / len(kept)
    return Measured(float(np.abs(reached - _LEVELS).max()), 0.5 / math.sqrt(len(kept)))


def centred_products(a: Floats, b: Floats) -> Floats:
    """Terms whose mean is the sample covariance, with divisor N − 1."""
    both = ~np.isnan(a + b)
    if (count := int(both.sum())) < 2:
        return np.full_like(a, np.nan)
    return (a - _where(both, a).mean()) * (b - _where(both, b).mean()) * (count / (count - 1))
