"""Confidence intervals for (m_1, …, m_k, Ω_k). The last axis of a result is (lower, upper)."""

import numpy as np
import scipy

from mnk.inference.asymptotics import omega_deviation
from mnk.inference.bootstrap import refits
from mnk.inference.methods import Method
from mnk.model.likelihood import MIN_M1
from mnk.types import Floats, Progress


def parameters(alpha: Floats, omega: float | Floats) -> Floats:
    """θ = (m_1, …, m_k, Ω_k)."""
    return np.concatenate([alpha.cumsum(axis=-1), np.asarray(omega)[..., None]], axis=-1)


def standard_errors(alpha: Floats, omega: Floats, n: int, method: Method) -> Floats:
    variances = np.einsum("...jj->...j", method.covariance(alpha, omega))
    deviations = [np.sqrt(variances), omega_deviation(alpha, omega)[..., None]]
    return np.concatenate(deviations, axis=-1) / np.sqrt(n)


def wald_interval(theta: Floats, se: Floats, level: float) -> Floats:
    half_width = scipy.special.ndtri((1 + level) / 2) * se
    return np.stack([theta - half_width, theta + half_width], axis=-1)


def bootstrap_interval(
    alpha: Floats,
    omega: float,
    n: int,
    method: Method,
    level: float,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress | None = None,
) -> Floats:
    """The basic bootstrap interval on the log scale, where θ̂/θ is nearly a pivot."""
    batches = []
    for _, refitted_alpha, refitted_omega in refits(alpha, omega, n, method, resamples, rng):
        batches.append(parameters(refitted_alpha, refitted_omega))
        if progress:
            progress(len(refitted_omega))
    theta = parameters(alpha, omega)
    # "weibull" takes order statistic (B + 1) p, which is exact for a pivot.
    tails = [(1 + level) / 2, (1 - level) / 2]
    high, low = np.quantile(np.concatenate(batches), tails, axis=0, method="weibull")
    if low[0] <= MIN_M1:
        # The bound has cut off the lower tail of the refits, so mirror the upper one.
        low[:-1] = np.minimum(low, theta * (theta / high))[:-1]
    return np.stack([theta * (theta / high), theta * (theta / low)], axis=-1)
