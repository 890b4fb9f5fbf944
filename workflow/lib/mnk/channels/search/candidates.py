"""Find the samples that give a printed table's MME and MLE."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mnk.channels.printed_table import PrintedTable, shape_places
from mnk.channels.search.outliers import outlier_rules
from mnk.channels.search.space import Start
from mnk.model.increments import Increments
from mnk.model.likelihood import shapes
from mnk.model.special import digamma_gap
from mnk.model.summaries import summarise
from mnk.types import Flags, Floats

SLACK = 0.2  # of a rounding error, for a table that was computed in single precision
_NEAR = 3  # tolerances within which a miss is still looked at, to say what came nearest
_BATCH = 5000


class Fingerprint(NamedTuple):
    """What the MME and the MLE say about the sample, whatever its normalisation."""

    values: Floats  # each branch's log mean − mean log, the first one's share, and the MME's m2
    errors: Floats

    @classmethod
    def of(cls, table: PrintedTable) -> "Fingerprint":
        def formula(inputs: Floats) -> Floats:
            mme, mle = inputs.reshape(2, 2)
            share, weight = shapes(mme) / mme[1], shapes(mle) / mle[1]
            return np.array(
                [*(np.log(share / weight) + digamma_gap(shapes(mle))), share[0], mme[1]]
            )

        values, errors = table.apply(formula, shape_places("MME", "MLE_MME"))
        return cls(values, (1 + SLACK) * errors + 1e-7 * values)

    def miss(self, powers: Floats) -> Floats:
        """How many tolerances away each sample is. `powers` is (2, samples, n)."""
        ratio, share = powers / powers.mean(axis=-1, keepdims=True), self.values[2]
        log_ratio = np.log(ratio)
        summary, nudged = (
            summarise(Increments(np.array([first, 1 - first]), ratio, log_ratio))
            for first in (share, share + self.errors[2])
        )
        by_gap = np.abs(summary.log_gap - self.values[:2]) / self.errors[:2]
        with np.errstate(divide="ignore", invalid="ignore"):  # a constant total has no MME
            m2 = 1 / summary.total_cv2
            allowed = self.errors[3] + np.abs(1 / nudged.total_cv2 - m2)
            misses = np.maximum(by_gap.max(axis=-1), np.abs(m2 - self.values[3]) / allowed)
        return np.nan_to_num(misses, nan=np.inf)


class Candidate(NamedTuple):
    miss: float  # at most 1 for a sample that gives the four estimates
    subcarrier: int
    antennas: tuple[int, int]
    start: Start
    kept: Flags  # of the start's positions

    @property
    def positions(self) -> list[int]:
        return np.array(self.start.positions)[self.kept].tolist()


Trials = tuple[np.ndarray, np.ndarray, Flags]  # first antennas, second antennas, positions kept


def _by_subsets(powers: Floats, n: int, fingerprint: Fingerprint) -> Iterator[Trials]:
    """The pairs and subsets whose branches both come near the fingerprint.

    exp(log mean − mean log) of what is kept needs only the sum and the product of what is left out.
    Those are tabulated for the two earliest positions left out; the loop is over the later ones.
    """
    count = powers.shape[1]
    columns, roots = np.ascontiguousarray(powers.T), np.ascontiguousarray(powers.T) ** (1 / n)
    depth = min(count - n, 2)
    early = np.array(sorted(combinations(range(count), depth), key=lambda c: c[::-1]), dtype=int)
    sums = columns.sum(axis=0) - columns[early].sum(axis=1)
    products = roots[early].prod(axis=1) / (n * roots.prod(axis=0))
    targets = np.exp(fingerprint.values[:2])
    widths = targets * fingerprint.errors[:2] * [1, _NEAR]
    for later in map(list, combinations(range(depth, count), count - n - depth)):
        rows = math.comb(later[0], depth) if later else len(early)
        ratio = sums[:rows] - columns[later].sum(axis=0)
        ratio *= products[:rows]
        ratio *= roots[later].prod(axis=0)
        row, first = np.divmod(np.flatnonzero(np.abs(ratio - targets[0]) <= widths[0]), len(powers))
        hit, second = np.nonzero(np.abs(ratio[row] - targets[1]) <= widths[1])
        if len(hit):
            kept = np.ones((len(hit), count), dtype=bool)
            kept[:, later] = False
            np.put_along_axis(kept, early[row[hit]], False, axis=1)
            yield first[hit], second, kept


def _by_rules(powers: Floats, n: int, fingerprint: Fingerprint) -> Iterator[Trials]:
    """The pairs for which a rule keeps n positions, and whose first branch comes near."""
    logs = np.log(powers)
    for _, left_out in outlier_rules(powers):
        first, second = np.nonzero(left_out.sum(axis=-1, dtype=np.int32) == powers.shape[1] - n)
        kept = ~left_out[first, second]
        gap = np.log((powers[first] * kept).sum(axis=1) / n) - (logs[first] * kept).sum(axis=1) / n
        near = np.abs(gap - fingerprint.values[0]) <= _NEAR * fingerprint.errors[0]
        yield first[near], second[near], kept[near]


def _the_first_n(powers: Floats, n: int) -> Trials:
    """Every pair once, so that something always comes nearest."""
    first, second = np.indices((len(powers), len(powers))).reshape(2, -1)
    return first, second, np.tile(np.arange(powers.shape[1]) < n, (len(first), 1))


def candidates(
    powers: Floats, subcarrier: int, start: Start, fingerprint: Fingerprint
) -> Iterator[Candidate]:
    """Those that give the four estimates, and the nearest. `powers` is (antennas, positions)."""
    method = _by_subsets if start.every_subset else _by_rules
    trials = [_the_first_n(powers, start.n), *method(powers, start.n, fingerprint)]
    first, second, kept = map(np.concatenate, zip(*trials, strict=True))
    misses = np.empty(len(kept))
    for begin in range(0, len(kept), _BATCH):
        rows = slice(begin, begin + _BATCH)
        pairs = [powers[antennas[rows]][kept[rows]] for antennas in (first, second)]
        misses[rows] = fingerprint.miss(np.reshape(pairs, (2, -1, start.n)))
    misses[first == second] = np.inf
    for i in np.flatnonzero(misses <= max(1, min(misses.min(), 1e300))):
        yield Candidate(
            float(misses[i]), subcarrier, (int(first[i]), int(second[i])), start, kept[i]
        )
