"""Whether the branches fit together: one scale, and no correlation."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from mnk.model.special import rough_shape, trigamma_excess
from mnk.radio.checks.notices import Correlated
from mnk.radio.checks.significance import SMALL_CORRELATION, chi_squared_limit, normal_limit
from mnk.radio.recording import Recording
from mnk.types import Floats


def scales_differ(means: Floats, gaps: Floats, n: float, recording: Recording) -> bool:
    """Bartlett's test, with each branch's own scale as a variance on its degrees of freedom."""
    k, share = len(means), means / means.sum()
    scales = share / rough_shape(gaps)
    if not scales.max() > 1.2 * scales.min() > 0:
        return False
    # The shapes under a common scale, by Minka's approximate inverse of the digamma function.
    digamma = np.log(share * (k / scales.sum())) - gaps
    alpha = np.where(digamma < -2.22, -1 / (digamma + np.euler_gamma), np.exp(digamma) + 0.5)
    excess = trigamma_excess(alpha)
    freedom = 2 * (n - 1) * alpha * excess / ((1 + excess) * (1 + recording.noise(alpha)) ** 2)
    total = float(freedom.sum())
    statistic = total * math.log(freedom @ scales / total) - freedom @ np.log(scales)
    correction = 1 + ((1 / freedom).sum() - 1 / total) / (3 * (k - 1))
    return bool(statistic / correction > 1.1 * chi_squared_limit(k - 1))  # a margin for small n


def correlated(scores: Floats, rows: float, names: Sequence[int]) -> Iterator[Correlated]:
    k, matrix = len(scores), scores @ scores.T
    np.fill_diagonal(matrix, 0)
    mean = float(matrix.sum()) / (k * (k - 1))
    first, second = divmod(int(np.abs(matrix).argmax()), k)
    limit = max(normal_limit(k * (k - 1) // 2) / math.sqrt(rows - 1), SMALL_CORRELATION)
    if abs(matrix[first, second]) > limit:
        yield Correlated(float(matrix[first, second]), (names[first], names[second]))
    # Friedman's test, for a weak correlation between many branches.
    elif k > 2 and mean > 0.03 and (rows - 1) * (1 + (k - 1) * mean) > chi_squared_limit(rows - 1):
        yield Correlated(mean, pair=None)
