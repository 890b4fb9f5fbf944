"""Reasons to distrust an estimate, in words."""

import numpy as np

from mnk.model.asymptotics import cfe_covariance, ufe_covariance
from mnk.model.estimators import Estimate, cfe
from mnk.model.improved import ufe
from mnk.model.special import trigamma
from mnk.model.summaries import Summary

CFE_CAUSE = "the CFE divides by the mean log-power of each branch, which is near 0 at unit power"
USE_INSTEAD = "use method 'mle' or 'ufe', which do not depend on the unit"
_INFLATION = 1.5  # the paper's three cases stay below 1.3


def near_cfe_singularity(summary: Summary, n: int) -> bool:
    """Whether a mean log-power may be 0, or the CFE's variance is well above the unit-free one."""
    alpha = ufe(summary).alpha
    if len(alpha) == 1:  # the mean log cancels
        return False
    if (np.abs(summary.mean_log) < 2 * np.sqrt(trigamma(alpha) / n)).any():
        return True
    variance = cfe_covariance(alpha, summary.omega).diagonal()
    return not (variance < _INFLATION * ufe_covariance(alpha, summary.omega).diagonal()).all()


def why_undefined(method: str) -> str:
    if "cfe" in method:
        return f"method '{method}' is undefined for these data: {CFE_CAUSE}; {USE_INSTEAD}"
    if "mme" in method:
        return (
            f"method '{method}' is undefined for these data: the MME divides by the variance of "
            "the total power, which is constant; use method 'mle'"
        )
    return f"method '{method}' found no finite estimate: the branch powers hardly vary"


def cautions(method: str, estimate: Estimate, summary: Summary, n: int) -> tuple[str, ...]:
    found = []
    if method in ("cfe", "aee_cfe") and (
        cfe(summary).degenerate or near_cfe_singularity(summary, n)
    ):
        found.append(f"method '{method}' is unreliable here: {CFE_CAUSE}; {USE_INSTEAD}")
    if method == "mle_bc" and estimate.projected and n < 10:
        found.append(f"the bias correction overshoots with only {n} rows; use method 'mle'")
    if (k := len(estimate.alpha)) > n:
        found.append(f"there are {k} branches and only {n} rows; are the data transposed?")
    if not estimate.on_bound:
        return tuple(found)
    if estimate.degenerate:
        found.append(
            "the estimate is degenerate: an increment m_j - m_(j-1) fell below 1e-6 and was "
            "projected there, so its intervals and tests mean nothing; use method 'mle'"
        )
    else:
        found.append(
            "m1 is on its bound of 1/2, where standard errors and Wald intervals fail; "
            "the data may fade more deeply than the model allows"
        )
    return tuple(found)
