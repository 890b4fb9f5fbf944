"""Whether a column that was left out splits the readings into groups that differ."""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from mnk.errors import listing
from mnk.files.labels import usual_spellings
from mnk.files.readings import Readings, numbered
from mnk.files.tabular.columns import LABEL_NAME, TIME_NAME
from mnk.files.tabular.numbers import is_missing, is_number
from mnk.radio.checks.series import neighbour_correlations, scores_of
from mnk.radio.checks.significance import LEVEL
from mnk.radio.recording import Prepared
from mnk.types import Floats
from mnk.wording import Dialect, Notice

_MOST_ROWS = 20_000  # that are examined, in stretches spread over the log
_STRETCHES = 200
_SMALLEST_GROUP = 4  # rows
_RARE = 0.25  # of the rows that a value has on average
_TIME_OF_DAY = re.compile(r"(?<![\da-f:.])\d?\d:\d\d(:\d\d)?(?![\da-f:])", re.IGNORECASE)
_SMALL_SHARE = 0.01  # of the variance; pooling changes m by about as much
_MOST_LISTED = 8


@dataclass(frozen=True)
class Groups(Notice):
    column: str
    groups: tuple[tuple[str, int, float], ...]  # the label, rows and median of each, largest first
    count: int
    are_spellings: bool  # of one label, such as 1.1 and 1.10, which no option tells apart

    def words(self, say: Dialect) -> str:
        listed = [
            f"{label or 'blank'} ({rows:,} row{'s' * (rows > 1)}, median {median:.4g})"
            for label, rows, median in self.groups
        ]
        more = f" and {self.count - len(listed):,} more" * (self.count > len(listed))
        choice = shlex.quote(f"{self.column}={self.groups[0][0]}")
        advice = (
            f"fit each with {say.option('by', shlex.quote(self.column))}, or one alone as in"
            f" {say.option('where', choice)}"
        )
        if self.are_spellings:
            advice = "rename one in the file, because these count as spellings of one label"
        return (
            f"column {self.column} splits the readings into groups that differ:"
            f" {listing(listed, _MOST_LISTED)}{more}; pooled, they give a result that describes"
            f" none of them, so {advice}"
        )


def _examined_rows(n: int) -> np.ndarray:
    if n <= _MOST_ROWS:
        return np.arange(n)
    length = _MOST_ROWS // _STRETCHES
    starts = np.linspace(0, n - length, _STRETCHES).astype(int)
    return (starts[:, None] + np.arange(length)).ravel()


def _normal_scores(column: Floats) -> Floats:
    """They depend on the order alone, so neither the unit nor a marker matters."""
    _, places, counts = np.unique(column, return_inverse=True, return_counts=True)
    return scipy.special.ndtri((counts.cumsum() - counts / 2) / len(column))[places]


def _residuals(scores: Floats, group: np.ndarray) -> Floats:
    return scores - (np.bincount(group, scores) / np.bincount(group))[group]


def _differ(scores: Floats, group: np.ndarray, level: float) -> bool:
    """Whether the share of the variance between the groups is beyond chance, and not small."""
    residuals, among = _residuals(scores, group), group.max()
    within = len(group) - among - 1
    noise = residuals @ residuals / within
    if noise < 1e-12 < scores.var():  # the column fixes the reading
        return True
    ratio = (scores.var() * len(group) - noise * within) / among / noise
    # Slow fading sets stretches of one link apart, so dependent rows count for less.
    in_turn = residuals[np.argsort(group, kind="stable")]
    seen = neighbour_correlations(scores_of(in_turn[None]))
    hidden = (1 + 3 * seen.clip(0)) * (among + 1) / len(group)  # by removing the groups' means
    correlation = np.clip(seen + hidden, 0, 0.999)[0]
    inflation = (1 + correlation) / (1 - correlation)  # if each row depends on the last alone
    chance = scipy.special.fdtrc(among, within / inflation, ratio / inflation)
    share = 1 - noise / scores.var(ddof=1)
    return bool(chance < level and share > _SMALL_SHARE)


def _is_a_label(name: str, levels: list[str], counts: np.ndarray) -> bool:
    """A measurement, such as an SNR, has numbers of which the highest and lowest are rare."""
    is_known = np.array([not is_missing(level) for level in levels])
    are_numbers = np.array([is_number(level) for level in levels])
    if TIME_NAME.fullmatch(name) or all(map(_TIME_OF_DAY.search, filter(None, levels))):
        return False
    if LABEL_NAME.fullmatch(name) or 2 * are_numbers.sum() <= is_known.sum():
        return True
    counts = counts[are_numbers]
    return bool(counts.min() >= max(_RARE * counts.mean(), _SMALLEST_GROUP))


def _differing_branch(
    name: str, labels: np.ndarray, scores: list[Floats], level: float
) -> int | None:
    levels, group = numbered(labels)
    counts = np.bincount(group)
    if not (1 < len(levels) <= len(labels) / _SMALLEST_GROUP and _is_a_label(name, levels, counts)):
        return None
    is_large = counts[group] >= 2 * _SMALLEST_GROUP
    large = np.unique(group[is_large], return_inverse=True)[1]
    for branch, own in enumerate(scores):
        spread = np.abs(_residuals(own, group))[is_large]  # groups of one level may fade unalike
        if _differ(own, group, level) or (large.any() and _differ(spread, large, level)):
            return branch
    return None


def _described(name: str, labels: np.ndarray, readings: Floats) -> Groups:
    levels, group = numbered(labels)
    counts = np.bincount(group)
    largest = np.argsort(-counts, kind="stable")[:_MOST_LISTED]
    groups = [(levels[j], int(counts[j]), float(np.median(readings[group == j]))) for j in largest]
    usual = usual_spellings(dict(zip(levels, counts.tolist(), strict=True)))
    return Groups(name, tuple(groups), len(levels), len(set(usual.values())) == 1)


def pooled_groups(readings: Readings, sample: Prepared) -> Iterator[Notice]:
    """A notice for each column by which the level or the spread of some branch differs."""
    rows = _examined_rows(len(sample.values))
    varying = {name: own for name, own in readings.labels.items() if (own != own[0]).any()}
    if not varying:
        return
    scores = [_normal_scores(column) for column in sample.values[rows].T]
    level = LEVEL / (2 * len(scores) * len(varying))
    for name, labels in varying.items():
        with np.errstate(all="ignore"):  # a statistic that is undefined finds nothing
            branch = _differing_branch(name, labels[rows], scores, level)
        if branch is not None:
            yield _described(name, labels, sample.given[:, branch])
