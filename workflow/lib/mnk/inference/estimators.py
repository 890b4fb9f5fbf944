"""The paper's estimators. Each maps a batch of summaries to a batch of estimates.

All of them estimate Ω_k by R, the mean of Y_k² (`Summary.omega`), so only the shapes appear here.
"""

from typing import NamedTuple

import numpy as np

from mnk.model.likelihood import MIN_M1, shape_score, shapes, solve_information
from mnk.model.summaries import Summary
from mnk.types import Flags, Floats

EPSILON = 1e-6  # the smallest increment m_j − m_{j−1} (Section 4.1)
_NEWTON_TOLERANCE = 1e-6  # relative; convergence is quadratic, so the error left is about 1e-12
_NEWTON_STEPS = 500


def lower_bounds(k: int) -> Floats:
    """Θ as a box in the shapes α_j = m_j − m_{j−1}."""
    return np.array([MIN_M1] + [EPSILON] * (k - 1))


class Estimate(NamedTuple):
    alpha: Floats  # (..., k); NaN where the estimator is undefined
    projected: Flags  # (...); the estimate, or a one-step estimate's start, was moved into Θ

    @property
    def m(self) -> Floats:
        return self.alpha.cumsum(axis=-1)

    @property
    def failed(self) -> Flags:
        return np.isnan(self.alpha[..., 0])

    @property
    def degenerate(self) -> Flags:
        """An increment sits at ε, so the fitted branch carries no power."""
        return (self.alpha <= EPSILON).any(axis=-1)

    @property
    def on_bound(self) -> Flags:
        return (self.alpha <= lower_bounds(self.alpha.shape[-1])).any(axis=-1)


def project(raw_m: Floats) -> Estimate:
    """Raise m_1 to ½, then each m_j to m_{j−1} + ε, leaving later m_j where they are."""
    m = raw_m
    if np.count_nonzero(finite := np.isfinite(m)) < m.size:
        m = np.where(finite.all(axis=-1, keepdims=True), m, np.nan)
    alpha, below = np.empty_like(m), 0.0
    lower = lower_bounds(m.shape[-1])
    for j, least in enumerate(lower):
        alpha[..., j] = m[..., j] - below
        below = np.maximum(m[..., j], below + least)
    return Estimate(np.maximum(alpha, lower), (alpha < lower).any(axis=-1))


def raw_mme(summary: Summary) -> Floats:
    """Equation (11): m_j = Z̄_k Z̄_j / Var(Z_k)."""
    # Below this the variance is rounding error: the total power is constant.
    cv2 = np.where(summary.total_cv2 > 1e-28, summary.total_cv2, np.nan)
    return summary.share.cumsum(axis=-1) / cv2[..., None]


def raw_cfe(summary: Summary) -> Floats:
    """Equation (12): m_r = S T_r / D − Σ_{a ≤ r} 1/P_a, with T and D in units of R."""
    P = summary.mean_log
    with np.errstate(divide="ignore", invalid="ignore"):
        excess = summary.share * summary.log_cov / P  # Q_a/P_a − mean Δ_a
        S = (1 / P).sum(axis=-1, keepdims=True)
        D = excess.sum(axis=-1, keepdims=True)
        T = (summary.share + excess).cumsum(axis=-1)
        return S * T / D - (1 / P).cumsum(axis=-1)


def mme(summary: Summary) -> Estimate:
    return project(raw_mme(summary))


def cfe(summary: Summary) -> Estimate:
    return project(raw_cfe(summary))


def raw_step(m: Floats, summary: Summary) -> Floats:
    """Theorem 3.1: θ + I_1⁻¹(θ) ∇ℓ_n(θ) / n. The score in Ω_k is zero at R."""
    alpha = shapes(m)
    step = solve_information(alpha, shape_score(alpha, summary.share, summary.log_gap))
    return m + step.cumsum(axis=-1)


def aee(start: Estimate, summary: Summary) -> Estimate:
    """One scoring step from a projected start, projected again."""
    with np.errstate(divide="ignore", invalid="ignore"):  # a failed start stays failed
        end = project(raw_step(start.m, summary))
    return Estimate(end.alpha, start.projected | end.projected)


def mle(start: Estimate, summary: Summary) -> Estimate:
    """Maximise the likelihood over Θ by damped Newton steps from `start`.

    The profile log-likelihood is concave in α and its Hessian is minus the information, so the
    maximum is unique. A shape on its bound stays there while its score points outwards.
    """
    k = start.alpha.shape[-1]
    alpha = start.alpha.reshape(-1, k)
    share, log_gap = summary.share.reshape(-1, k), summary.log_gap.reshape(-1, k)
    lower = lower_bounds(k)[None]
    result, rows = np.empty_like(alpha), np.arange(len(alpha))
    for _ in range(_NEWTON_STEPS):
        gradient = shape_score(alpha, share, log_gap)
        at_bound = alpha <= lower
        pinned = at_bound & (gradient <= 0) if np.count_nonzero(at_bound) else None
        step = solve_information(alpha, gradient, pinned)
        relative = step / alpha
        moving = np.abs(relative) > _NEWTON_TOLERANCE
        if not np.count_nonzero(moving):
            result[rows] = np.maximum(alpha + step, lower)
            break
        # Newton's step in 1/α, for the shape that falls most or rises least: no shape can cross
        # zero, and the common scale, on which the score acts like 1/α, is found almost at once.
        least = np.minimum.reduce(relative, axis=-1, keepdims=True, initial=0.5)
        alpha = np.maximum(alpha + step / (1.0 - least), lower)
        if len(rows) > 1:
            result[rows] = alpha
            unfinished = moving.any(axis=-1)
            rows = rows[unfinished]
            alpha, share, log_gap = (a.compress(unfinished, 0) for a in (alpha, share, log_gap))
    else:
        result[rows] = np.nan
    return Estimate(result.reshape(start.alpha.shape), np.zeros(start.projected.shape, dtype=bool))
