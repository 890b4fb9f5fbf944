"""Whether rows are independent: fading that is sampled too often, or a mean that changes slowly."""

import math
from functools import cache
from typing import Any, NamedTuple

import numpy as np
import scipy

from mnk.radio.checks.significance import LEVEL, SMALL_CORRELATION, normal_limit
from mnk.types import Flags, Floats

_BLOCK_COUNTS = (40, 4)  # for a short fault, and for a weak drift
_SHORTEST_BLOCK = 5  # independent rows


def scores_of(logs: Floats) -> Floats:
    """Bounded, so that deep fades cannot fake a correlation; each row has mean 0 and length 1."""
    rows = logs.shape[1]
    scores: Any = np.empty(logs.shape, np.float32)  # ample for a correlation, and twice as quick
    np.subtract(logs, logs.mean(axis=1, keepdims=True), out=scores)
    scores *= np.sqrt(0.5 * rows / np.vecdot(scores, scores))[:, None]
    np.tanh(scores, out=scores)
    scores -= scores.mean(axis=1, keepdims=True)
    scores /= np.sqrt(np.vecdot(scores, scores))[:, None]
    return scores


def neighbour_correlations(scores: Floats, window: int = 0) -> Floats:
    """Without the part that comes from removing a mean, over all rows or over a window."""
    seen = np.vecdot(scores[:, 1:], scores[:, :-1])
    if not window:
        return seen + 1 / scores.shape[1]
    return seen - np.clip(seen, -1.2 / (window - 2), 0)  # the most that the window can cause


def variance_inflation(correlations: Floats) -> Floats:
    """The factor by which a mean's variance grows, if each row depends on the last alone."""
    positive = np.clip(correlations, 0, 0.999)
    return (1 + positive) / (1 - positive)


def _fading_length(scores: Floats, correlation: float) -> int:
    """The distance beyond which rows hardly grow more unlike. A slow change leaves it alone."""

    @cache
    def unlikeness(distance: int) -> float:
        return float(np.mean((scores[distance:] - scores[:-distance]) ** 2))

    # If the fading itself caused the correlation, the ratio of the two would be 1 + correlation.
    if unlikeness(2) < (1 + min(correlation / 2, 0.3)) * unlikeness(1):
        return 1
    n, lag = len(scores), 2
    # Aim well under what is tolerated, so that the thinned rows pass.
    remaining = SMALL_CORRELATION / 2 + 2 / math.sqrt(n)
    while 8 * lag < n:
        further = max(unlikeness(times * lag) for times in (2, 3, 4))
        if unlikeness(lag) > (1 - remaining) * further:
            return lag
        lag = max(lag + 1, round(1.25 * lag))
    return n // 2


def _block_ratio(scores: Floats, length: int) -> tuple[Floats, int, int]:
    """The F ratio of the means of blocks of rows, and its degrees of freedom."""
    n = scores.shape[1]
    starts = np.linspace(0, n, n // length + 1).astype(int)
    between = (np.add.reduceat(scores, starts[:-1], axis=1) ** 2 / np.diff(starts)).sum(axis=1)
    among, within = len(starts) - 2, n - len(starts) + 1
    return between / among / ((1 - between) / within), among, within


def _drifting(scores: Floats, inflation: Floats) -> Flags:
    k, n = scores.shape
    found = np.zeros(k, dtype=bool)
    for count in _BLOCK_COUNTS:
        length = max(n // count, round(_SHORTEST_BLOCK * inflation.max()))
        if n >= 3 * length:
            ratio, *freedom = _block_ratio(scores, length)
            found |= scipy.special.fdtrc(*freedom, ratio / inflation) < LEVEL / (2 * k)
    return found


def _drifting_within(window: int, scores: Floats, powers: Floats, inflation: float) -> Flags:
    """A local mean leaves only changes that are shorter than its window, so the blocks are too."""
    (k, n), length = scores.shape, max(2, window // 4)
    if n < 8 * length:
        return np.zeros(k, dtype=bool)
    ratio, *freedom = _block_ratio(scores, length)
    # The mean makes rows of one block correlate negatively, as far as a score follows the power.
    following = np.vecdot(scores, powers) ** 2 / (n * powers.var(axis=1))
    correlation = -following * (1 + length / (3 * window)) / window
    expected = (1 + (length - 1) * correlation) / (1 - correlation)
    expected *= 1 + 0.5 * length / window / math.sqrt(window)  # for the error of that formula
    return scipy.special.fdtrc(*freedom, ratio / (expected * inflation)) < LEVEL / k


class Series(NamedTuple):
    correlation: float  # the strongest between neighbouring rows
    every: int  # the distance between rows that fade independently
    drifting: Flags  # for each branch


def examine_series(logs: Floats, scores: Floats, window: int) -> Series:
    (k, n), correlations = scores.shape, neighbour_correlations(scores, window)
    branch = np.abs(correlations).argmax()
    strongest, every = float(correlations[branch]), 1
    is_dependent = abs(strongest) > max(normal_limit(k) / math.sqrt(n), SMALL_CORRELATION)
    if is_dependent:
        every = _fading_length(scores[branch], strongest) if strongest > 0 else 2
    inflation = variance_inflation(np.minimum(correlations, SMALL_CORRELATION))
    if every > 1:
        inflation = np.full(k, 2.0 * every)
    if window:
        drifting = _drifting_within(window, scores, np.exp(logs), 2 * every - 1)
    else:
        drifting = _drifting(scores, inflation)
    if is_dependent and every == 1:  # alike at any short distance, so it is the mean that moves
        drifting[branch] = True
    return Series(strongest, every, drifting)
