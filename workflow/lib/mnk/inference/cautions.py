"""Reasons to distrust an estimate, in words."""

from collections.abc import Callable

import numpy as np

from mnk.inference.asymptotics import cfe_covariance, ufe_covariance
from mnk.inference.estimators import Estimate, cfe
from mnk.inference.improved import ufe
from mnk.inference.recording import Recording
from mnk.model.increments import DECIBEL
from mnk.model.special import trigamma
from mnk.model.summaries import Summary

# These texts, and that of a `Caution`, follow "method 'name' ".
Caution = Callable[[Estimate, Summary, int], str | None]
_CFE_CAUSE = (
    "the CFE divides by the mean log-power of each branch, which is 0 at a mean branch power "
    "between 1 (mild fading) and 3.56 (m = 1/2), and at 1.78 for Rayleigh fading"
)
_USE_INSTEAD = "use method 'mle' or 'ufe', which do not depend on the unit"
CFE_UNDEFINED = f"is undefined for these data: {_CFE_CAUSE}; {_USE_INSTEAD}"
MME_UNDEFINED = (
    "is undefined for these data: the MME divides by the variance of the total power, which is "
    "constant; use method 'mle'"
)
DEGENERATE = (
    "the estimate is degenerate: an increment m_j - m_(j-1) fell below 1e-6 and was "
    "projected there, so its intervals and tests mean nothing; use method 'mle'"
)
NO_VARIATION = "found no finite estimate: the branch powers hardly vary"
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


def cfe_caution(estimate: Estimate, summary: Summary, n: int) -> str | None:
    if cfe(summary).degenerate or near_cfe_singularity(summary, n):
        return f"is unreliable here: {_CFE_CAUSE}; {_USE_INSTEAD}"
    return None


def overshoot_caution(estimate: Estimate, summary: Summary, n: int) -> str | None:
    if estimate.projected and n < 10:
        return f"overshoots in correcting the bias with only {n} rows; use method 'mle'"
    return None


def cautions(estimate: Estimate, n: int, recording: Recording) -> tuple[str, ...]:
    """The warnings that hold for every method."""
    found = []
    if (k := len(estimate.alpha)) > n:
        found.append(f"there are {k} branches and only {n} rows; are the data transposed?")
    if recording.is_coarse(estimate.alpha):
        noise = recording.noise(estimate.alpha).max()
        found.append(
            f"the step of {recording.step / DECIBEL:g} dB is too coarse for this spread: it is"
            f" {np.sqrt(12 * noise):.1f} standard deviations, so m is only a guide; record finer"
            " values"
        )
    if not estimate.on_bound:
        return tuple(found)
    if estimate.degenerate:
        found.append(DEGENERATE)
    else:
        found.append(
            "m1 is on its bound of 1/2, where standard errors and Wald intervals fail; "
            "the data may fade more deeply than the model allows"
        )
    return tuple(found)
