"""Limiting covariances of √n (m̂ − m), batched over leading axes. Each is (..., k, k)."""

import numpy as np
import scipy

from mnk.model.likelihood import inverse_information
from mnk.model.special import trigamma_excess
from mnk.types import Floats


def _outer(a: Floats, b: Floats) -> Floats:
    return a[..., :, None] * b[..., None, :]


def _at_smaller_index(increasing: Floats) -> Floats:
    return np.minimum(increasing[..., :, None], increasing[..., None, :])


def mme_covariance(alpha: Floats, omega: Floats) -> Floats:
    """Theorem 2.1."""
    m = alpha.cumsum(axis=-1)
    return _at_smaller_index(m) + _outer((2 + 1 / m[..., -1:]) * m, m)


def cfe_covariance(alpha: Floats, omega: Floats) -> Floats:
    """Theorem 2.2. Not finite where some A_j or S_A is zero."""
    m, k = alpha.cumsum(axis=-1), alpha.shape[-1]
    A = scipy.special.digamma(alpha) + np.log(omega[..., None] / m[..., -1:])
    with np.errstate(divide="ignore", invalid="ignore"):
        G = (m + (1 / A).cumsum(axis=-1)) / (1 / A).sum(axis=-1, keepdims=True)
        u = (np.tri(k) - G[..., :, None]) / A[..., None, :]
        c = alpha * A**2 + 2 * A + trigamma_excess(alpha) + 2
        return np.einsum("...ri,...i,...si->...rs", u, c, u) - _outer(m[..., -1:] * G, G)


def cramer_rao_bound(alpha: Floats, omega: Floats) -> Floats:
    """The m-block of I_1⁻¹(θ), which the AEE and the MLE attain (Theorem 3.1)."""
    d, h = inverse_information(alpha)
    partial = d.cumsum(axis=-1)
    return _at_smaller_index(partial) + _outer(partial / h, partial)


def ufe_covariance(alpha: Floats, omega: Floats) -> Floats:
    """Derived in docs/methods.md."""
    m, k = alpha.cumsum(axis=-1), alpha.shape[-1]
    rank = np.arange(1, k + 1) / k
    beta_variance = (trigamma_excess(alpha) + 2).sum(axis=-1, keepdims=True) / k**2
    return _at_smaller_index(m) - _outer(rank, m) - _outer(m, rank) + _outer(beta_variance * m, m)


def omega_deviation(alpha: Floats, omega: Floats) -> Floats:
    """The standard deviation of √n R, for every method. R is uncorrelated with m̂ in the limit."""
    return omega / np.sqrt(alpha.sum(axis=-1))


def with_omega(shape_block: Floats, deviation: Floats) -> Floats:
    """The (k + 1) × (k + 1) covariance of (m_1, …, m_k, Ω_k) at one parameter."""
    matrix = np.pad(shape_block, (0, 1))
    with np.errstate(over="ignore"):  # Ω² may exceed float64 in extreme units
        matrix[-1, -1] = deviation**2
    return matrix
