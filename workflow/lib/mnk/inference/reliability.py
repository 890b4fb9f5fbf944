"""Reasons to distrust an estimate, whether or not the model is true."""

from collections.abc import Callable, Iterator

import numpy as np

from mnk.inference.asymptotics import cfe_covariance, ufe_covariance
from mnk.inference.estimators import Estimate, cfe
from mnk.inference.improved import ufe
from mnk.inference.notices import CoarseStep, Degenerate, NearPole, OnBound, Overshoot, Transposed
from mnk.model.increments import DECIBEL
from mnk.model.special import trigamma
from mnk.model.summaries import Summary
from mnk.radio.recording import Recording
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


def general_doubts(estimate: Estimate, n: int, recording: Recording) -> Iterator[Notice]:
    """Those that hold for every method."""
    if (k := len(estimate.alpha)) > n:
        yield Transposed(n, k)
    if recording.is_coarse(estimate.alpha):
        noise = recording.noise(estimate.alpha).max()
        yield CoarseStep(recording.step / DECIBEL, deviations=float(np.sqrt(12 * noise)))
    if estimate.degenerate:
        yield Degenerate()
    elif estimate.on_bound:
        yield OnBound()
