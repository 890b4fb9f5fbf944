"""What dependent rows are worth. Arrays have a row for each branch.

There is one measure, the dispersion: how many times more contiguous batches of rows differ than
independent rows would. n rows with a dispersion d are worth n/d independent ones.
"""

from functools import cached_property
from typing import Any

import numpy as np
import scipy

from mnk.types import Flags, Floats

BATCHES = 10
LEVEL = 0.001  # of each check; together they trouble under 1% of true samples
_SMALL_CORRELATION = 0.1
_LEVELLED_OFF = 1.5  # the factor by which doubling the batches then raises their dispersion
_SEVERAL = 5  # fades to a batch, and batches to a log
_BATCH_COUNTS = (40, 4)  # for a short fault, and for a weak drift


def in_batches(rows: Floats) -> list[Floats]:
    return np.array_split(rows, min(BATCHES, len(rows)))


def student_quantile(n: int, level: float) -> float:
    """The standard errors on each side of an interval, where they come from n rows in batches."""
    return float(scipy.special.stdtrit(min(BATCHES, n) - 1, (1 + level) / 2))


def dispersion(
    sums: np.ndarray, sizes: np.ndarray, variance: float | Floats, means: int = 1
) -> Floats:
    """From each batch's sum, along the last axis, of rows from which so many `means` were taken."""
    return (sums**2 / sizes).sum(axis=-1) / (len(sizes) - means) / np.maximum(variance, 1e-300)


def dispersion_of_scores(scores: Floats, batches: int = BATCHES) -> Floats:
    n = scores.shape[1]
    edges = np.linspace(0, n, min(batches, n) + 1).astype(int)
    return dispersion(np.add.reduceat(scores, edges[:-1], axis=1), np.diff(edges), 1 / (n - 1))


def _scores_of(logs: Floats) -> Floats:
    """Bounded, so that deep fades cannot fake a correlation; each row has mean 0 and length 1."""
    ordered = np.sort(logs[:, :: 1 + logs.shape[1] // 2000], axis=1)
    ranks = (np.array([0.05, 0.25, 0.5, 0.75, 0.95]) * ordered.shape[1]).astype(int)
    lowest, low, centre, high, highest = ordered.T[ranks, :, None]
    spread = np.maximum((high - low) / 1.35, (highest - lowest) / 10) + 1e-9
    scores: Any = np.empty(logs.shape, np.float32)  # ample for a correlation, and twice as quick
    np.subtract(logs, centre, out=scores)
    scores *= (0.7 / spread).astype(np.float32)
    np.tanh(scores, out=scores)
    scores -= scores.mean(axis=1, keepdims=True)
    scores /= np.sqrt(np.vecdot(scores, scores))[:, None]
    return scores


def correlation_limit(rows: float, comparisons: int) -> float:
    """Above it, a correlation is neither chance nor too small to matter."""
    return max(-scipy.special.ndtri(LEVEL / (2 * comparisons)) / rows**0.5, _SMALL_CORRELATION)


class Dependence:
    """Of each branch's log-powers, from which a local mean over `window` rows may have gone."""

    def __init__(self, logs: Floats, window: int = 0) -> None:
        self.scores, self.window = _scores_of(logs), window
        self.k, self.n = logs.shape

    @cached_property
    def neighbours(self) -> Floats:
        """Their correlation: the dispersion of pairs, less 1. It is 0 where chance explains it."""
        seen = np.vecdot(self.scores[:, 1:], self.scores[:, :-1])
        # Removing a mean, over all rows or over a window, causes a correlation of its own.
        seen += np.clip(-seen, 0, 1.2 / (self.window - 2)) if self.window else 1 / self.n
        return np.where(np.abs(seen) > correlation_limit(self.n, self.k), seen, 0)

    @cached_property
    def _levels_off_at(self) -> int | None:
        """A length of batch, or None if the dispersion keeps growing."""
        if self.neighbours[branch := np.abs(self.neighbours).argmax()] <= 0:
            return 1
        totals = np.cumulative_sum(self.scores[branch], dtype=float, include_initial=True)

        def between_neighbours(length: int) -> float:
            """Each batch is compared with the next, so that a drift cancels."""
            sums = totals[length:] - totals[:-length]
            return float(np.mean((sums[length:] - sums[:-length]) ** 2) / length)

        length = 1
        while _SEVERAL * length <= self.n:
            if between_neighbours(2 * length) < _LEVELLED_OFF * between_neighbours(length):
                return length
            length = max(length + 1, round(1.3 * length))
        return None

    @property
    def fade(self) -> int:
        """Its length in rows."""
        return self._levels_off_at or self.n // 8

    def drifting(self) -> Flags:
        """The branches whose dispersion is more than fades of their length explain, by F tests."""
        n, fade = self.n, self.fade
        found = (self._levels_off_at is None) & (self.neighbours > 0)
        if self.window:  # it leaves only changes shorter than itself, and makes batches more alike
            lengths, allowance = [max(self.window // 4, 2 * fade)], 0.92
        else:  # fading keeps a weak correlation far beyond its length, which adds up in a long log
            lengths = [max(n // count, _SEVERAL * fade) for count in _BATCH_COUNTS]
            allowance = 2 if fade > 1 else min(2, 1.4 + n / 1500)
        for batches in (n // length for length in lengths if n >= 3 * length):
            between = dispersion_of_scores(self.scores, batches)
            within = np.maximum(n - 1 - (batches - 1) * between, 1e-9) / (n - batches)
            ratio = between / within / (allowance * (2 * fade - 1))
            found |= scipy.special.fdtrc(batches - 1, n - batches, ratio) < LEVEL / (2 * self.k)
        return found
