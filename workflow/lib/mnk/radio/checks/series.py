"""How the rows of a log depend on one another. Arrays have a row for each branch."""

import math
from typing import Any

import numpy as np
import scipy

from mnk.radio.checks.significance import LEVEL, SMALL_CORRELATION, normal_limit
from mnk.types import Flags, Floats

_BLOCK_COUNTS = (40, 4)  # for a short fault, and for a weak drift
_SHORTEST_BLOCK = 5  # fading lengths
_LEVELLED_OFF = 1.1  # rows twice as far apart then differ by only this factor more


def centre_and_spread(values: Floats) -> tuple[Floats, Floats]:
    """The median, and a standard deviation from quantiles, which stray values cannot sway."""
    ordered = np.sort(values[:, :: 1 + values.shape[1] // 2000], axis=1)
    ranks = (np.array([0.05, 0.25, 0.5, 0.75, 0.95]) * ordered.shape[1]).astype(int)
    lowest, low, middle, high, highest = ordered.T[ranks, :, None]
    return middle, np.maximum((high - low) / 1.35, (highest - lowest) / 10) + 1e-9


def scores_of(logs: Floats) -> Floats:
    """Bounded, so that deep fades cannot fake a correlation; each row has mean 0 and length 1."""
    centre, spread = centre_and_spread(logs)
    scores: Any = np.empty(logs.shape, np.float32)  # ample for a correlation, and twice as quick
    np.subtract(logs, centre, out=scores)
    scores *= (0.7 / spread).astype(np.float32)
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


def _fading_length(scores: Floats) -> int | None:
    """The distance beyond which rows hardly grow more unlike. A slow change leaves it alone."""

    def unlikeness(distance: int) -> float:
        return float(np.abs(scores[distance:] - scores[:-distance]).mean())

    lag = 1
    while 8 * lag <= len(scores):
        if unlikeness(2 * lag) < _LEVELLED_OFF * unlikeness(lag):
            return lag
        lag = max(lag + 1, round(1.3 * lag))
    return None


def _block_ratio(scores: Floats, length: int) -> tuple[Floats, int, int]:
    """The F ratio of the means of blocks of rows, and its degrees of freedom."""
    n = scores.shape[1]
    starts = np.linspace(0, n, n // length + 1).astype(int)
    between = (np.add.reduceat(scores, starts[:-1], axis=1) ** 2 / np.diff(starts)).sum(axis=1)
    among, within = len(starts) - 2, n - len(starts) + 1
    return between / among / (np.maximum(1 - between, 1e-9) / within), among, within


class Series:
    """Of log-powers that were divided by their local mean, if there is a `window`."""

    def __init__(self, logs: Floats, window: int = 0) -> None:
        self.scores, self.window = scores_of(logs), window
        self.k, self.n = logs.shape
        correlations = neighbour_correlations(self.scores, window)
        branch = np.abs(correlations).argmax()
        self.correlation = float(correlations[branch])  # the strongest between neighbours
        limit = max(normal_limit(self.k) / math.sqrt(self.n), SMALL_CORRELATION)
        self.is_dependent = abs(self.correlation) > limit
        length = _fading_length(self.scores[branch]) if self.correlation > limit else 1
        # Rows that keep growing apart show no fading that could be told from a drift.
        self._unsettled = (length is None) & (correlations > limit)
        self.fading_length = length or self.n // 8
        self.spacing = 2 * self.fading_length - 1  # of rows that fade independently

    def worth(self) -> float:
        """How many independent rows would fix a mean as well."""
        if self.n < 2 * _SHORTEST_BLOCK:
            return self.n
        ratios, *freedom = _block_ratio(self.scores, max(self.n // 20, _SHORTEST_BLOCK))
        ratio = float(ratios.max())
        if not (self.is_dependent or scipy.special.fdtrc(*freedom, ratio) < LEVEL / self.k):
            return self.n
        return max(self.n / max(ratio, self.spacing / 2, 1), 1)

    def drifting(self) -> Flags:
        """The branches in which blocks of rows differ by more than their fading explains."""
        found, inflation = self._unsettled.copy(), float(self.spacing)
        if self.window:  # it leaves only changes that are shorter than itself
            lengths = [max(self.window // 4, 2 * self.fading_length)]
            inflation *= 0.92  # and it makes such blocks more alike, by at least this much
        else:
            shortest = _SHORTEST_BLOCK * self.fading_length
            lengths = [max(self.n // count, shortest) for count in _BLOCK_COUNTS]
            # Fading keeps a weak correlation far beyond its length, which adds up in a long log.
            inflation *= 2 if self.spacing > 1 else min(2, 1.4 + self.n / 1500)
        for length in lengths:
            if self.n >= 3 * length:
                ratio, *freedom = _block_ratio(self.scores, length)
                found |= scipy.special.fdtrc(*freedom, ratio / inflation) < LEVEL / (2 * self.k)
        return found
