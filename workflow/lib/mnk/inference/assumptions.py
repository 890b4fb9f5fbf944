"""Checks of what a fit assumes. Together they trouble under 1% of samples from a true model.

Each is a test at a level of 0.2% or less, and most also need an effect large enough to matter.
All but those of the scales and the extremes read only the first rows, to cost less than the fit.
"""

import math
from collections.abc import Iterator
from functools import lru_cache

import numpy as np
import scipy

from mnk.inference.notices import (
    Correlated,
    Dependent,
    FarOut,
    LikeDecibels,
    Repeats,
    UnequalScales,
)
from mnk.inference.recording import Prepared, Recording
from mnk.model.increments import DECIBEL, from_values
from mnk.model.special import digamma_gap, log_gamma_peak, trigamma_excess
from mnk.model.summaries import Summary
from mnk.types import Floats
from mnk.wording import Notice

_FEWEST_ROWS = 8
_FEWEST_THINNED = 20
_LEVEL = 0.001
_SURE = 4.0  # standard errors
_EVIDENCE = 4.0  # a log-likelihood ratio; a true model exceeds it with a chance of at most 0.23%
_SMALL_CORRELATION = 0.1


@lru_cache(maxsize=64)
def _normal_limit(comparisons: int) -> float:
    return float(-scipy.special.ndtri(_LEVEL / (2 * comparisons)))


@lru_cache(maxsize=64)
def _chi_squared_limit(freedom: float) -> float:
    return float(scipy.special.chdtri(freedom, _LEVEL))


def _own_shapes(log_gap: Floats) -> Floats:
    """Each branch's gamma shape on its own, by Minka's approximation, which is within 1.5%."""
    return (3 - log_gap + np.sqrt((log_gap - 3) ** 2 + 24 * log_gap)) / (12 * log_gap)


def _looks_like_decibels(columns: Floats, logs: Floats, log_gap: Floats, exponent: int) -> bool:
    """Whether Nakagami fading in decibels explains the values better than in linear units."""
    rows = columns.shape[1]
    centred = (columns - columns.sum(axis=1, keepdims=True) / rows) * DECIBEL
    if not 0.1 < centred.max() < 20:  # no fading spans so few decibels, or so many
        return False
    gaps = np.array([np.log(np.exp(centred).sum(axis=1) / rows), log_gap])
    alpha = _own_shapes(gaps)
    in_decibels, linear = (log_gamma_peak(alpha) - alpha * gaps).sum(axis=1).tolist()
    jacobians = len(columns) * math.log(DECIBEL / exponent) + float(logs.sum()) / (exponent * rows)
    return rows * (in_decibels - linear + jacobians) > _EVIDENCE


def _far_out(decibels: Floats, columns: Floats, resolution: float) -> Iterator[Notice]:
    """Whether an extreme is impossible, even under the widest law that the other values allow."""
    whole = np.ascontiguousarray(decibels.T)
    extremes = np.array([whole.min(axis=1), whole.max(axis=1)])
    is_inner = (extremes[0, :, None] < columns) & (columns < extremes[1, :, None])
    rows, logs = is_inner.sum(axis=1), columns * DECIBEL
    log_mean = np.log(np.vecdot(np.exp(logs), is_inner) / rows)
    log_gap = log_mean - np.vecdot(logs, is_inner) / rows + (resolution * DECIBEL) ** 2 / 24
    # Confidence limits: Wilson and Hilferty's for the shape, and then one for the mean.
    variance = 2 / (9 * (rows - 1))
    alpha = _own_shapes(log_gap) * (1 - variance - _SURE * np.sqrt(variance)) ** 3
    margin = resolution * DECIBEL / 2 + _SURE / np.sqrt(rows * alpha)
    below, above = alpha * np.exp(extremes * DECIBEL - log_mean + [margin, -margin])
    tails = np.array([scipy.special.gammainc(alpha, below), scipy.special.gammaincc(alpha, above)])
    is_far = (decibels.size * tails < _LEVEL / 10) & (rows >= _FEWEST_ROWS)
    if is_far.any():
        side, branch = np.argwhere(is_far)[0]
        yield FarOut(int(branch), float(extremes[side, branch]))


def _repeats(columns: Floats, n: int, resolution: float | None) -> Iterator[Notice]:
    ordered = np.sort(columns, axis=1)
    if not (ordered[:, 2:] == ordered[:, :-2]).any():
        return
    rows = columns.shape[1]
    is_suspect = np.ones(len(columns), dtype=bool)
    if resolution:  # that rounding is allowed for, unless well-filled levels lie further apart
        jumps = ordered[:, 1:] - ordered[:, :-1]
        steps, leaps = ((jumps > size * resolution).sum(axis=1) for size in (0.5, 1.5))
        is_suspect = (steps > 2) & (2 * leaps > steps) & (rows > 5 * (steps + 1))
    for j in np.flatnonzero(is_suspect):
        counts = np.unique(ordered[j], return_counts=True)[1].astype(float)
        # Lumps of mass q add about n Σq³/12 to a statistic whose own mean is about 0.06.
        if n * (counts * (counts - 1) * (counts - 2)).sum() / rows**3 > 0.08:
            yield Repeats(int(j), len(counts), rows, in_decibels=resolution is not None)
            return


def _scales(summary: Summary, n: float, recording: Recording) -> Iterator[Notice]:
    """Bartlett's test, with each branch's own scale as a variance on its degrees of freedom."""
    k, share = len(summary.mean), summary.share
    own = _own_shapes(summary.log_gap)
    scales = share / own
    if not scales.max() > 1.2 * scales.min() > 0:
        return
    # The shapes under a common scale, by Minka's approximate inverse of the digamma function.
    digamma = np.log(share * (k / scales.sum())) - summary.log_gap
    alpha = np.where(digamma < -2.22, -1 / (digamma + np.euler_gamma), np.exp(digamma) + 0.5)
    excess = trigamma_excess(alpha)
    freedom = 2 * (n - 1) * alpha * excess / ((1 + excess) * (1 + recording.noise(alpha)) ** 2)
    total = float(freedom.sum())
    statistic = total * math.log(freedom @ scales / total) - freedom @ np.log(scales)
    correction = 1 + ((1 / freedom).sum() - 1 / total) / (3 * (k - 1))
    if not statistic / correction > 1.1 * _chi_squared_limit(k - 1):  # a margin for small samples
        return
    own += own * (digamma_gap(own) - summary.log_gap) / trigamma_excess(own)  # one Newton step
    yield UnequalScales(tuple(own), tuple(summary.mean), recording.normalised)


def _scores(logs: Floats) -> Floats:
    """Bounded, so that deep fades cannot fake a correlation; each row has mean 0 and length 1."""
    rows = logs.shape[1]
    scores = logs - logs.sum(axis=1, keepdims=True) / rows
    scores *= np.sqrt(0.5 * rows / np.vecdot(scores, scores))[:, None]
    np.tanh(scores, out=scores)
    scores -= scores.sum(axis=1, keepdims=True) / rows
    scores /= np.sqrt(np.vecdot(scores, scores))[:, None]
    return scores


def _correlated(scores: Floats, rows: float) -> Iterator[Notice]:
    k, matrix = len(scores), scores @ scores.T
    np.fill_diagonal(matrix, 0)
    mean = float(matrix.sum()) / (k * (k - 1))
    first, second = divmod(int(np.abs(matrix).argmax()), k)
    limit = max(_normal_limit(k * (k - 1) // 2) / math.sqrt(rows - 1), _SMALL_CORRELATION)
    if abs(matrix[first, second]) > limit:
        yield Correlated(float(matrix[first, second]), (first, second))
    # Friedman's test, for a weak correlation between many branches.
    elif k > 2 and mean > 0.03 and (rows - 1) * (1 + (k - 1) * mean) > _chi_squared_limit(rows - 1):
        yield Correlated(mean, pair=None)


def _dependence(scores: Floats) -> tuple[float, int]:
    """The strongest correlation of neighbouring rows, and the distance at which it has faded."""
    k, rows = scores.shape
    neighbours = np.vecdot(scores[:, 1:], scores[:, :-1]) + 1 / rows
    branch = np.abs(neighbours).argmax()
    strongest = float(neighbours[branch])
    if not abs(strongest) > max(_normal_limit(k) / math.sqrt(rows), _SMALL_CORRELATION):
        return strongest, 1
    spectrum = np.abs(np.fft.rfft(scores[branch], 2 * rows)) ** 2
    faded = np.fft.irfft(spectrum)[2 : rows // 2] < _SMALL_CORRELATION
    return strongest, 2 + int(faded.argmax()) if faded.any() else rows // 2


def check_assumptions(sample: Prepared, summary: Summary) -> tuple[Notice, ...]:
    """A notice for each assumption that the sample breaks."""
    n, k = sample.given.shape
    if n < _FEWEST_ROWS:
        return ()
    head, found = sample.given[: max(60, 1600 // k, n // 12)], list[Notice]()
    with np.errstate(all="ignore"):  # a constant branch passes every check
        increments, columns = from_values(head, sample.kind), np.ascontiguousarray(head.T)
        if sample.could_be_decibels:
            logs = increments.log_ratio + np.log(increments.unit)[:, None]
            log_gap = increments.log_ratio.sum(axis=1) / -len(head)
            if _looks_like_decibels(columns, logs, log_gap, 1 if sample.kind == "powers" else 2):
                found.append(LikeDecibels())
        if sample.resolution is not None:
            found += _far_out(sample.given, columns, sample.resolution)
        found += _repeats(columns, n, sample.resolution)
        scores = _scores(increments.log_ratio)
        correlation, every = _dependence(scores)
        if every > 1:
            found.append(Dependent(correlation, every, n >= _FEWEST_THINNED * every))
        if k > 1:  # dependent rows tell less, and must not pass for a fault of the branches
            found += _scales(summary, max(n / every, 2), sample.recording)
            found += _correlated(scores, max(len(head) / every, 2))
    return tuple(found)
