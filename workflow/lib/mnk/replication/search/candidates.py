"""Find the samples that give a printed table's MME and MLE."""

import math
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

import numpy as np

from mnk.model.increments import Increments
from mnk.model.likelihood import shapes
from mnk.model.special import digamma_gap
from mnk.model.summaries import Summary, summarise
from mnk.replication.search.outliers import outlier_rules
from mnk.replication.search.printed_table import PrintedTable, shape_places
from mnk.replication.search.space import Start
from mnk.types import Flags, Floats

SLACK = 0.2  # of a rounding error, for a table that was computed in single precision
_SINGLE_PRECISION = 1e-7  # relative
_NEAR = 3  # tolerances within which a miss is still looked at, to say what came nearest
_BATCH = 5000


class Fingerprint(NamedTuple):
    """What the MME and the MLE say about the sample, whatever its normalisation."""

    log_gaps: Floats  # each branch's log mean − mean log
    share: float  # the first branch's, of the total power
    m2: float  # the MME's
    # The tolerance of each, from the table's rounding.
    log_gap_errors: Floats
    share_error: float
    m2_error: float

    @classmethod
    def of(cls, table: PrintedTable) -> "Fingerprint":
        def formula(inputs: Floats) -> Floats:
            mme, mle = inputs.reshape(2, 2)
            shares, weights = shapes(mme) / mme[1], shapes(mle) / mle[1]
            log_gaps = np.log(shares / weights) + digamma_gap(shapes(mle))
            return np.array([*log_gaps, shares[0], mme[1]])

        values, from_rounding = table.apply(formula, shape_places("MME", "MLE_MME"))
        errors = (1 + SLACK) * from_rounding + _SINGLE_PRECISION * values
        return cls(values[:2], values[2], values[3], errors[:2], errors[2], errors[3])

    def miss(self, powers: Floats) -> Floats:
        """How many tolerances away each sample is. `powers` is (2, samples, n)."""
        ratio = powers / powers.mean(axis=-1, keepdims=True)
        log_ratio = np.log(ratio)

        def at_share(share: float) -> Summary:
            return summarise(Increments(np.array([share, 1 - share]), ratio, log_ratio))

        summary, nudged = at_share(self.share), at_share(self.share + self.share_error)
        by_gaps = np.abs(summary.log_gap - self.log_gaps) / self.log_gap_errors
        with np.errstate(divide="ignore", invalid="ignore"):  # a constant total has no MME
            m2, nudged_m2 = 1 / summary.total_cv2, 1 / nudged.total_cv2
            by_m2 = np.abs(m2 - self.m2) / (self.m2_error + np.abs(nudged_m2 - m2))
            misses = np.maximum(by_gaps.max(axis=-1), by_m2)
        return np.nan_to_num(misses, nan=np.inf, posinf=np.inf)


class Candidate(NamedTuple):
    miss: float  # in tolerances
    subcarrier: int
    antennas: tuple[int, int]
    start: Start
    kept: Flags  # of the start's positions
    powers: Floats  # (positions, 2): the pair's relative powers at all of them

    @property
    def gives_the_estimates(self) -> bool:
        return self.miss <= 1

    @property
    def positions(self) -> list[int]:
        return np.array(self.start.positions)[self.kept].tolist()

    @property
    def left_out(self) -> list[int]:
        return np.array(self.start.positions)[~self.kept].tolist()


class Trials(NamedTuple):
    """Samples that are worth a closer look, with a row for each."""

    first: np.ndarray  # antennas
    second: np.ndarray
    kept: Flags  # (samples, positions)


def _by_subsets(powers: Floats, n: int, fingerprint: Fingerprint) -> Iterator[Trials]:
    """The pairs and subsets whose branches both come near the fingerprint.

    exp(log mean − mean log) is the arithmetic over the geometric mean. For what is kept, it needs
    only the sum and the product of what is left out. Those are tabulated for the two earliest
    positions left out; the loop is over the later ones.
    """
    antennas, count = powers.shape
    by_position = np.ascontiguousarray(powers.T)
    roots = by_position ** (1 / n)
    tabulated = min(count - n, 2)
    # Sorted by their last position, so that those before any given position come first.
    early = np.array(sorted(combinations(range(count), tabulated), key=lambda c: c[::-1]), int)
    sums = by_position.sum(axis=0) - by_position[early].sum(axis=1)
    factors = roots[early].prod(axis=1) / (n * roots.prod(axis=0))
    targets = np.exp(fingerprint.log_gaps)
    widths = targets * fingerprint.log_gap_errors * [1, _NEAR]
    for later in map(list, combinations(range(tabulated, count), count - n - tabulated)):
        rows = math.comb(later[0], tabulated) if later else len(early)
        ratios = sums[:rows] - by_position[later].sum(axis=0)  # (early subsets, antennas)
        ratios *= factors[:rows]
        ratios *= roots[later].prod(axis=0)
        suits_first = np.abs(ratios - targets[0]) <= widths[0]
        row, first = np.divmod(np.flatnonzero(suits_first), antennas)  # quicker than nonzero
        suits_second = np.abs(ratios[row] - targets[1]) <= widths[1]
        hit, second = np.nonzero(suits_second)
        if len(hit):
            kept = np.ones((len(hit), count), dtype=bool)
            kept[:, later] = False
            np.put_along_axis(kept, early[row[hit]], False, axis=1)
            yield Trials(first[hit], second, kept)


def _by_rules(powers: Floats, n: int, fingerprint: Fingerprint) -> Iterator[Trials]:
    """The pairs for which a rule keeps n positions, and whose first branch comes near."""
    logs, excess = np.log(powers), powers.shape[1] - n
    for _, left_out in outlier_rules(powers):
        first, second = np.nonzero(left_out.sum(axis=-1, dtype=np.int32) == excess)
        kept = ~left_out[first, second]
        mean = (powers[first] * kept).sum(axis=1) / n
        mean_log = (logs[first] * kept).sum(axis=1) / n
        distance = np.abs(np.log(mean) - mean_log - fingerprint.log_gaps[0])
        near = distance <= _NEAR * fingerprint.log_gap_errors[0]
        yield Trials(first[near], second[near], kept[near])


def _the_first_n(powers: Floats, n: int) -> Trials:
    """Every pair once, so that something always comes nearest."""
    antennas, count = powers.shape
    first, second = np.indices((antennas, antennas)).reshape(2, -1)
    return Trials(first, second, kept=np.tile(np.arange(count) < n, (len(first), 1)))


def _misses(powers: Floats, trials: Trials, n: int, fingerprint: Fingerprint) -> Floats:
    misses = np.empty(len(trials.kept))
    for begin in range(0, len(misses), _BATCH):
        batch = slice(begin, begin + _BATCH)
        pairs = np.stack([powers[trials.first[batch]], powers[trials.second[batch]]])
        misses[batch] = fingerprint.miss(pairs[:, trials.kept[batch]].reshape(2, -1, n).copy())
    misses[trials.first == trials.second] = np.inf
    return misses


def candidates(
    powers: Floats, subcarrier: int, start: Start, fingerprint: Fingerprint
) -> Iterator[Candidate]:
    """Those that give the estimates, or else the nearest. `powers` is (antennas, positions)."""
    method = _by_subsets if start.every_subset else _by_rules
    parts = [_the_first_n(powers, start.n), *method(powers, start.n, fingerprint)]
    trials = Trials(*map(np.concatenate, zip(*parts, strict=True)))
    misses = _misses(powers, trials, start.n, fingerprint)
    wanted = np.isfinite(misses) & (misses <= max(1, misses.min()))
    for i in np.flatnonzero(wanted):
        first, second = int(trials.first[i]), int(trials.second[i])
        yield Candidate(
            miss=float(misses[i]),
            subcarrier=subcarrier,
            antennas=(first, second),
            start=start,
            kept=trials.kept[i],
            powers=powers[[first, second]].T,
        )
