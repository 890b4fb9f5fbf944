"""Reasons to distrust an estimate, whether or not the model is true."""

from collections.abc import Callable, Iterator

import numpy as np

from mnk.inference.asymptotics import cfe_covariance, ufe_covariance
from mnk.inference.estimators import Estimate, cfe
from mnk.inference.improved import ufe
from mnk.inference.notices import Degenerate, NearPole, OnBound, Overshoot
from mnk.model.special import trigamma
from mnk.model.summaries import Summary
from mnk.wording import Notice

# An estimator's own doubt, from its name, its estimate, the summary and n.
Doubt = Callable[[str, Estimate, Summary, int], Notice | None]
_INFLATION = 1.5  # the paper's three cases stay below 1.3


def near_cfe_pole(summary: Summary, n: int) -> bool:
    """Whether a mean log-power may be 0, or the CFE's variance is well above the unit-free one."""
    alpha = ufe(summary).alpha
    if len(alpha) == 1:  # the mean log cancels
        return False
    if (np.abs(summary.mean_log) < 2 * np.sqrt(trigamma(alpha) / n)).any():
        return True
    variance = cfe_covariance(alpha, summary.omega).diagonal()
    return not (variance < _INFLATION * ufe_covariance(alpha, summary.omega).diagonal()).all()


def doubt_near_the_pole(name: str, estimate: Estimate, summary: Summary, n: int) -> Notice | None:
    is_doubtful = cfe(summary).degenerate or near_cfe_pole(summary, n)
    return NearPole(name) if is_doubtful else None


def doubt_an_overshoot(name: str, estimate: Estimate, summary: Summary, n: int) -> Notice | None:
    return Overshoot(name, n) if estimate.projected and n < 10 else None


def doubt_the_bounds(estimate: Estimate) -> Iterator[Notice]:
    if estimate.degenerate:
        yield Degenerate()
    elif estimate.on_bound:
        yield OnBound()
