"""Dividing by a moving mean, and what that does to a gamma sample.

A power over the mean of W powers that include it is W × Beta(α, (W − 1)α), which is a little
narrower than the gamma law. `leverage` is 1/W, averaged over the shorter windows at the ends too.
"""

from functools import lru_cache

import numpy as np
import scipy

from mnk.model.increments import Increments
from mnk.model.special import digamma_gap, rough_shape
from mnk.model.summaries import Summary
from mnk.types import Floats


def _window_sums(values: Floats, window: int) -> Floats:
    """Centred, along the last axis. Nothing is subtracted, so a weak stretch keeps its digits."""
    *batch, n = values.shape
    padded = np.zeros((*batch, (n // window + 2) * window))
    padded[..., window // 2 : window // 2 + n] = values
    blocks = padded.reshape(*batch, -1, window)
    # A window is the rest of one block, and the start of the next.
    sums = blocks[..., :-1, ::-1].cumsum(axis=-1)[..., ::-1]
    sums[..., 1:] += blocks[..., 1:, :-1].cumsum(axis=-1)
    return sums.reshape(*batch, -1)[..., :n]


def divide_by_local_mean(sample: Increments, window: int) -> Increments:
    rows = _window_sums(np.ones(sample.n), window)
    means = _window_sums(sample.ratio, window) / rows + np.finfo(float).tiny
    return Increments(np.ones(sample.k), sample.ratio / means, sample.log_ratio - np.log(means))


@lru_cache(maxsize=16)
def leverage(window: int, n: int) -> float:
    return float((1 / _window_sums(np.ones(n), window)).mean())


def widened_gap(log_gap: Floats, leverage: float) -> Floats:
    """What is seen is the gap of the shape α, less that of the window's shape Wα."""
    gap = log_gap / (1 - leverage)
    with np.errstate(divide="ignore", invalid="ignore"):  # a constant branch keeps its gap of 0
        for _ in range(3):
            gap = log_gap + np.nan_to_num(digamma_gap(rough_shape(gap) / leverage))
    return gap


def widened(summary: Summary, leverage: float) -> Summary:
    """The summary that the fading would have had with its true mean removed."""
    k = summary.mean.shape[-1]
    room = np.maximum(1 - leverage * (1 + k * summary.total_cv2), leverage)
    return Summary(
        mean=summary.mean,
        log_gap=widened_gap(summary.log_gap, leverage),
        log_cov=summary.log_cov / (1 - leverage),
        total_cv2=summary.total_cv2 / room,
    )


def ratio_cdf(shape: Floats, ratio: Floats, leverage: float) -> Floats:
    return scipy.special.betainc(shape, shape * (1 / leverage - 1), np.minimum(ratio * leverage, 1))
