"""Whether a column that was left out splits the readings into groups that differ."""

import numpy as np
import scipy

from mnk.radio.dependence import LEVEL, Dependence, dispersion
from mnk.types import Floats

_FEWEST_FOR_A_SPREAD = 8  # rows of a group
_BATCHES = 5  # in each group
_SMALL_SHARE = 0.01  # of the variance; pooling changes m by about as much


def _normal_scores(column: Floats) -> Floats:
    """They depend on the order alone, so neither the unit nor a marker matters."""
    _, places, counts = np.unique(column, return_inverse=True, return_counts=True)
    return scipy.special.ndtri((counts.cumsum() - counts / 2) / len(column))[places]


def _residuals(scores: Floats, group: np.ndarray) -> Floats:
    return scores - (np.bincount(group, scores) / np.bincount(group))[group]


def _differ(scores: Floats, group: np.ndarray, level: float) -> bool:
    """Whether groups differ more than batches within them do. The rows are sorted by group."""
    sizes, residuals = np.bincount(group), _residuals(scores, group)
    batch, groups = np.arange(len(group)), len(sizes)
    noise = residuals @ residuals / (len(group) - groups)
    if noise < 1e-12 < scores.var():  # the column fixes the reading
        return True
    # Slow fading sets stretches of one link apart. Independent rows are each a batch.
    if Dependence(residuals[None]).neighbours[0] > 0:
        fifth = (batch - group.searchsorted(group)) * _BATCHES // sizes[group]
        batch = np.unique(group * _BATCHES + fifth, return_inverse=True)[1]
    between = dispersion(np.bincount(group, scores - scores.mean()), sizes, noise)
    within = dispersion(np.bincount(batch, residuals), np.bincount(batch), noise, means=groups)
    chance = scipy.special.fdtrc(groups - 1, batch.max() + 1 - groups, between / within)
    return bool(chance < level and 1 - noise / scores.var(ddof=1) > _SMALL_SHARE)


@np.errstate(all="ignore")  # a statistic that is undefined finds nothing
def differing_branch(values: Floats, group: np.ndarray, comparisons: int) -> int | None:
    """The first whose level or spread differs between the groups, which are numbered from 0."""
    in_turn, level = np.argsort(group, kind="stable"), LEVEL / (2 * values.shape[1] * comparisons)
    group = group[in_turn]
    is_large = np.bincount(group)[group] >= _FEWEST_FOR_A_SPREAD
    large = np.unique(group[is_large], return_inverse=True)[1]
    for branch, scores in enumerate(map(_normal_scores, values[in_turn].T)):
        spread = np.abs(_residuals(scores, group))[is_large]  # groups of one level may fade unalike
        if _differ(scores, group, level) or (large.any() and _differ(spread, large, level)):
            return branch
    return None
