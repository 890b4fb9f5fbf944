"""Whether a column that was left out splits the readings into groups that differ."""

import shlex
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy

from mnk.errors import listing
from mnk.files.readings import Readings, as_text
from mnk.files.tabular.columns import SETTING_NAME
from mnk.radio.checks.series import neighbour_correlations, scores_of
from mnk.radio.checks.significance import LEVEL
from mnk.radio.recording import Prepared
from mnk.types import Floats
from mnk.wording import Dialect, Notice

_MOST_ROWS = 20_000  # that are examined, in stretches spread over the log
_STRETCHES = 200
_SMALLEST_GROUP = 4  # rows, on average
_MOST_PERIODS = 12  # more groups, one after another, are a clock
_SMALL_SHARE = 0.01  # of the variance; pooling changes m by about as much
_MOST_LISTED = 8


@dataclass(frozen=True)
class Groups(Notice):
    column: str
    groups: tuple[tuple[str, int, float], ...]  # the label, rows and median of each, largest first
    count: int

    def words(self, say: Dialect) -> str:
        listed = [
            f"{label or 'blank'} ({rows:,} row{'s' * (rows > 1)}, median {median:.4g})"
            for label, rows, median in self.groups
        ]
        more = f" and {self.count - len(listed):,} more" * (self.count > len(listed))
        choice = shlex.quote(f"{self.column}={self.groups[0][0]}")
        return (
            f"column {self.column} splits the readings into groups that differ, and they are"
            f" pooled: {listing(listed, _MOST_LISTED)}{more}; if those are different links or"
            f" settings, fit each alone, as in {say.option('where', choice)}"
        )


def _examined_rows(n: int) -> np.ndarray:
    if n <= _MOST_ROWS:
        return np.arange(n)
    length = _MOST_ROWS // _STRETCHES
    starts = np.linspace(0, n - length, _STRETCHES).astype(int)
    return (starts[:, None] + np.arange(length)).ravel()


def _numbered(labels: np.ndarray) -> tuple[list[str], np.ndarray]:
    """The distinct labels, and which each row has. NumPy can crash in sorting many strings."""
    places: dict[str, int] = {}
    group = [places.setdefault(label, len(places)) for label in as_text(labels).tolist()]
    return list(places), np.array(group)


def _normal_scores(column: Floats) -> Floats:
    """They depend on the order alone, so neither the unit nor a marker matters."""
    _, places, counts = np.unique(column, return_inverse=True, return_counts=True)
    return scipy.special.ndtri((counts.cumsum() - counts / 2) / len(column))[places]


def _residuals(scores: Floats, group: np.ndarray) -> Floats:
    return scores - (np.bincount(group, scores) / np.bincount(group))[group]


def variance_inflation(correlations: Floats) -> Floats:
    """The factor by which a mean's variance grows, if each row depends on the last alone."""
    positive = np.clip(correlations, 0, 0.999)
    return (1 + positive) / (1 - positive)


def _explained(scores: Floats, group: np.ndarray, level: float) -> float:
    """The share of the variance that lies between groups, or 0 if it is small or may be chance."""
    residuals, among = _residuals(scores, group), group.max()
    within = len(group) - among - 1
    noise = residuals @ residuals / within
    if noise < 1e-12 < scores.var():  # the column fixes the reading
        return 1
    ratio = (scores.var() * len(group) - noise * within) / among / noise
    # Slow fading sets stretches of one link apart, so dependent rows count for less.
    in_turn = residuals[np.argsort(group, kind="stable")]
    seen = neighbour_correlations(scores_of(in_turn[None]))
    hidden = (1 + 3 * seen.clip(0)) * (among + 1) / len(group)  # by removing the groups' means
    inflation = variance_inflation(seen + hidden)[0]
    chance = scipy.special.fdtrc(among, within / inflation, ratio / inflation)
    share = 1 - noise / scores.var(ddof=1)
    return share if chance < level and share > _SMALL_SHARE else 0


def _is_a_measurement(levels: list[str], group: np.ndarray, scores: Floats, share: float) -> bool:
    """Such as an SNR beside the RSSI: some of its values are rare, and the readings follow it."""
    try:
        numbers = np.array([float(level.replace(",", ".") or "nan") for level in levels])
    except ValueError:
        return False
    counts, known = np.bincount(group), np.isfinite(numbers)[group]
    if len(levels) < 4 or 3 * counts.min() > counts.max() or not known.any():
        return False
    trend = np.corrcoef(_normal_scores(numbers[group][known]), scores[known])[0, 1]
    return bool(trend**2 > 0.7 * share)


def _differing_branch(
    name: str, labels: np.ndarray, scores: list[Floats], level: float
) -> int | None:
    levels, group = _numbered(labels)
    is_clock = _MOST_PERIODS < len(levels) == np.count_nonzero(np.diff(group)) + 1
    if is_clock or not 1 < len(levels) <= len(labels) / _SMALLEST_GROUP:
        return None
    for branch, own in enumerate(scores):
        if share := _explained(own, group, level):
            if SETTING_NAME.fullmatch(name) or not _is_a_measurement(levels, group, own, share):
                return branch
        else:  # groups of one level may still fade differently
            spread = np.abs(_residuals(own, group))
            is_large = np.bincount(group)[group] >= 2 * _SMALLEST_GROUP
            large = np.unique(group[is_large], return_inverse=True)[1]
            if large.any() and _explained(spread[is_large], large, level):
                return branch
    return None


def _described(name: str, labels: np.ndarray, readings: Floats) -> Groups:
    levels, group = _numbered(labels)
    counts = np.bincount(group)
    largest = np.argsort(-counts, kind="stable")[:_MOST_LISTED]
    groups = [(levels[j], int(counts[j]), float(np.median(readings[group == j]))) for j in largest]
    return Groups(name, tuple(groups), len(levels))


def pooled_groups(readings: Readings, sample: Prepared) -> Iterator[Notice]:
    """A notice for each column by which the level or the spread of some branch differs."""
    if not readings.labels:
        return
    rows = _examined_rows(len(sample.values))
    scores = [_normal_scores(column) for column in sample.values[rows].T]
    level = LEVEL / (2 * len(scores) * len(readings.labels))
    for name, labels in readings.labels.items():
        with np.errstate(all="ignore"):  # a statistic that is undefined finds nothing
            branch = _differing_branch(name, labels[rows], scores, level)
        if branch is not None:
            yield _described(name, labels, sample.given[:, branch])
