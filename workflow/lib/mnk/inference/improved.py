"""Estimators that are not in the paper. docs/methods.md derives them."""

import numpy as np

from mnk.inference.estimators import Estimate, project
from mnk.model.likelihood import inverse_information, solve_information
from mnk.model.special import tetragamma
from mnk.model.summaries import Summary
from mnk.types import Floats


def ufe(summary: Summary) -> Estimate:
    """The unit-free closed form: β is the mean over branches of Cov(Δ_j, log Δ_j)."""
    share = summary.share
    beta = np.vecdot(share, summary.log_cov)[..., None] / share.shape[-1]
    with np.errstate(divide="ignore"):
        return project(share.cumsum(axis=-1) / beta)


def first_order_bias(alpha: Floats) -> Floats:
    """n × the leading term of the MLE's bias in α: −½ I⁻¹ ∇ log det I, in (α, 1/β)."""
    d, h = inverse_information(alpha)
    third = tetragamma(alpha)
    # 1 + ψ″/ψ′² is 1/(12α²) + O(α⁻³), and computes as rounding noise at huge shapes.
    slope = np.where(alpha < 1e5, 1 + third * d * d, 1 / (12 * alpha**2))
    return d / h - solve_information(alpha, third * d + slope / h) / 2


def correct_bias(maximum: Estimate, n: int) -> Estimate:
    return project((maximum.alpha - first_order_bias(maximum.alpha) / n).cumsum(axis=-1))
