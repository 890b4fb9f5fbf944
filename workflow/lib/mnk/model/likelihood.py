"""The log-likelihood of one observation and its derivatives (the paper's Section 2.2).

Everything is written in the shapes α_j = m_j − m_{j−1} and averaged over a sample.
"""

import numpy as np

from mnk.model.increments import mean_powers
from mnk.model.special import digamma_gap, log_gamma_peak, trigamma, trigamma_excess
from mnk.model.summaries import Summary
from mnk.types import Flags, Floats

MIN_M1 = 0.5  # the first marginal must be a Nakagami law


def _dot(a: Floats, b: Floats | Flags) -> Floats:
    return np.vecdot(a, b, keepdims=True)  # type: ignore[call-overload]


def shapes(m: Floats) -> Floats:
    """α from m."""
    alpha = m.copy()
    alpha[..., 1:] -= m[..., :-1]
    return alpha


def log_density(alpha: Floats, expected: Floats, ratio: Floats, log_ratio: Floats) -> Floats:
    """Equation (3) without its Jacobian: the log-density of Δ = expected × ratio."""
    terms = log_gamma_peak(alpha) - alpha * (ratio - 1 - log_ratio) - log_ratio - np.log(expected)
    return terms.sum(axis=-1)


def mean_loglik(alpha: Floats, omega: float | Floats, summary: Summary) -> Floats:
    """The mean of `log_density` over a sample."""
    expected = mean_powers(alpha, omega)
    ratio = summary.mean / expected
    at_the_mean = log_density(alpha, expected, ratio, np.log(ratio))
    return at_the_mean - ((alpha - 1) * summary.log_gap).sum(axis=-1)


def shape_score(alpha: Floats, share: Floats, log_gap: Floats) -> Floats:
    """∂ℓ/∂α_j = log m_k − log Ω_k − ψ(α_j) + P_j + 1 − R/Ω_k, where `share` is mean Δ_j / Ω_k."""
    weight = alpha / np.add.reduce(alpha, axis=-1, keepdims=True)
    ratio = share / weight
    # This is R/Ω_k − 1; written so, it cancels the rounding in log(ratio) at huge shapes.
    surplus = _dot(weight, ratio - 1.0)
    return digamma_gap(alpha) - log_gap + (np.log(ratio) - surplus)


def score(alpha: Floats, omega: float, summary: Summary) -> Floats:
    """Equations (4)–(6): the gradient in (m_1, …, m_k, Ω_k)."""
    by_shape = shape_score(alpha, summary.mean / omega, summary.log_gap)
    by_m = by_shape - np.append(by_shape[1:], 0)
    return np.append(by_m, alpha.sum() / omega * (summary.omega / omega - 1))


def hessian(alpha: Floats, omega: float, mean_total: float) -> Floats:
    """Equations (7)–(8), where `mean_total` is the mean of Y_k²."""
    k, m_k, curvature = len(alpha), alpha.sum(), trigamma(alpha)
    matrix = np.zeros((k + 1, k + 1))
    matrix[:k, :k] = np.diag(curvature[1:], 1) + np.diag(curvature[1:], -1)
    matrix[:k, :k] -= np.diag(curvature + np.append(curvature[1:], -1 / m_k))
    matrix[k - 1, k] = matrix[k, k - 1] = (mean_total / omega - 1) / omega
    matrix[k, k] = m_k / omega / omega * (1 - 2 * mean_total / omega)
    return matrix


def fisher_information(alpha: Floats, omega: float) -> Floats:
    """I_1(θ): minus the Hessian at E Y_k² = Ω_k."""
    return 0.0 - hessian(alpha, omega, omega)


def inverse_information(alpha: Floats, pinned: Flags | None = None) -> tuple[Floats, Floats]:
    """(d, h) such that the information in α, diag ψ′(α) − 11ᵀ/m_k, has the inverse diag d + ddᵀ/h.

    Shapes marked `pinned` are held fixed: their d is 0.
    """
    excess = trigamma_excess(alpha)
    d = alpha / (1.0 + excess)
    if pinned is None:
        return d, _dot(d, excess)  # m_k − Σ d, without the cancellation
    d = np.where(pinned, 0.0, d)
    return d, _dot(d, excess) + _dot(alpha, pinned)


def solve_information(alpha: Floats, vector: Floats, pinned: Flags | None = None) -> Floats:
    """I⁻¹ × `vector`, in O(k)."""
    d, h = inverse_information(alpha, pinned)
    return d * (vector + _dot(d, vector) / h)
