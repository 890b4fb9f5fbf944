"""A distribution function that is counted where there are rows, and a power law below them.

It works on logarithms of power. docs/outage.md explains the method.
"""

from dataclasses import dataclass

import numpy as np
import scipy

from mnk.radio.batches import in_batches, student_quantile
from mnk.types import Floats

_TAIL_ROWS = 30  # independent ones
_KNOTS = 60  # in each half of the counts; the limits are interpolated between them
_SAME = 1e-12  # a threshold that was converted from a reading still counts that reading


def binomial_limits(count: Floats, n: float | Floats, level: float) -> Floats:
    """Clopper and Pearson's, as (..., 2). The counts need not be whole."""
    tail = (1 - level) / 2
    lower = scipy.special.betaincinv(np.maximum(count, 1e-9), n - count + 1, tail)
    upper = scipy.special.betaincinv(count + 1, np.maximum(n - count, 1e-9), 1 - tail)
    return np.stack([lower * (count > 0), upper], axis=-1)


def _dispersion(batches: list[Floats], at: Floats) -> Floats:
    """How many times more than by chance the sorted batches differ in their counts; at least 1."""
    # Beyond the ends of most batches, the counts are too alike to show anything.
    lowest, highest = np.median([batch[[0, -1]] for batch in batches], axis=0)
    at = np.clip(at, lowest, highest)
    counts = np.array([batch.searchsorted(at, side="right") for batch in batches])
    sizes = np.array([[len(batch)] for batch in batches])
    share = counts.sum(axis=0) / sizes.sum()
    pearson = ((counts - sizes * share) ** 2 / sizes).sum(axis=0)
    return np.maximum(pearson / np.maximum(share * (1 - share), 1e-300) / (len(batches) - 1), 1)


@dataclass(frozen=True, eq=False)
class Curve:
    logs: Floats  # sorted
    depth: float  # the mean distance of the tail's rows below its edge
    knots: np.ndarray  # counts of rows, from that at the edge up to n
    dispersion: Floats  # at each knot

    @classmethod
    def fitted(cls, logs: Floats) -> "Curve":
        """To rows in their own order, which must not be all alike."""
        n, ordered = len(logs), np.sort(logs)
        batches = [np.sort(batch) for batch in in_batches(logs)]
        above_the_lowest = int(ordered.searchsorted(ordered[0] + _SAME, side="right")) + 1
        dispersion = 1.0
        for _ in range(3):  # dependent rows tell less, so the tail takes more of them
            rows = max(int(min(_TAIL_ROWS * dispersion, n / 4)), above_the_lowest)
            edge = ordered[rows - 1]
            dispersion = float(_dispersion(batches, np.array([edge]))[0])
        rows = int(ordered.searchsorted(edge, side="right"))
        from_an_end = np.geomspace(1, n / 2, _KNOTS).astype(int)
        knots = np.unique(np.concatenate([from_an_end, n + 1 - from_an_end]).clip(rows, n))
        depth = float(np.mean(edge - ordered[: ordered.searchsorted(edge)]))
        return cls(ordered, depth, knots, _dispersion(batches, ordered[knots - 1]))

    @property
    def n(self) -> int:
        return len(self.logs)

    @property
    def edge(self) -> float:
        """Where counting ends and the power law begins."""
        return float(self.logs[self.knots[0] - 1])

    def observed(self, at: Floats) -> Floats:
        return self.logs.searchsorted(at + _SAME, side="right") / self.n

    def _count(self, at: Floats) -> Floats:
        """At least that at the edge. It rises evenly between rows, so that it has an inverse."""
        return np.interp(np.maximum(at, self.edge) + _SAME, self.logs, np.arange(1.0, self.n + 1))

    def _fall(self, at: Floats) -> Floats:
        """The logarithm of the factor by which the power law lowers the share at the edge."""
        with np.errstate(over="ignore"):
            return np.clip((self.edge - at) / self.depth, 0, 1e100)

    def cdf(self, at: Floats) -> Floats:
        return self._count(at) / self.n * np.exp(-self._fall(at))

    def quantile(self, probability: Floats) -> Floats:
        count, at_the_edge = probability * self.n, self.knots[0]
        counted = np.interp(count, np.arange(1.0, self.n + 1), self.logs)
        extended = self.edge + self.depth * np.log(count / at_the_edge)
        return np.where(count < at_the_edge, extended, counted)

    def interval(self, at: Floats, level: float) -> Floats:
        """As (len(at), 2). Like the curve, neither limit ever falls."""
        tails = np.array([1 + level, 1 - level]) / 2
        # The dispersion is itself estimated from a few batches.
        caution = (student_quantile(self.n, level) / scipy.special.ndtri(tails[0])) ** 2
        inflation = self.dispersion * caution
        lower, upper = binomial_limits(self.knots / inflation, self.n / inflation, level).T
        rising = np.minimum.accumulate(lower[::-1])[::-1], np.maximum.accumulate(upper)
        count, fall = self._count(at)[:, None], self._fall(at)[:, None]
        of_the_count = np.hstack([np.interp(count, self.knots, limit) for limit in rising])
        tail_rows = max((self.knots[0] - 1) / inflation[0], 1)
        steepness = scipy.special.gammaincinv(tail_rows, tails) / tail_rows
        share = count / self.n
        reach = np.hypot(np.log(np.maximum(of_the_count, 1e-300) / share), fall * (steepness - 1))
        lower, upper = (share * np.exp(reach * [-1, 1] - fall)).T
        return np.column_stack([lower, np.maximum(upper, self.observed(at))])
