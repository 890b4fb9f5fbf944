"""Values that are not what they are taken for: markers, decibels, and rounding in linear units."""

import math
from collections.abc import Iterator

import numpy as np
import scipy

from mnk.model.increments import DECIBEL
from mnk.model.special import log_gamma_peak, rough_shape, trigamma
from mnk.model.summaries import row_blocks
from mnk.radio.checks.notices import Repeats
from mnk.radio.checks.significance import FEWEST_ROWS, LEVEL
from mnk.types import Flags, Floats

_ROWS_SCREENED = 50_000
_SURE = 4.0  # standard errors
_EVIDENCE = 4.0  # a log-likelihood ratio; a true model exceeds it with a chance of at most 0.23%


def log_gaps(logs: Floats) -> Floats:
    sums = sum(np.exp(block).sum(axis=0) for block in row_blocks(logs.T))
    return np.log(sums / logs.shape[1]) - logs.mean(axis=1)


def far_out(logs: Floats, step: float) -> Flags:
    """Which branch's lowest and highest values are impossible, as (2, k).

    Each is judged by the widest law that the values between them allow.
    """
    extremes = np.array([logs.min(axis=1), logs.max(axis=1)])
    is_inner = (extremes[0, :, None] < logs) & (logs < extremes[1, :, None])
    rows = np.count_nonzero(is_inner, axis=1)
    log_mean = np.log(np.exp(logs).sum(axis=1, where=is_inner) / rows)
    mean_log = logs.sum(axis=1, where=is_inner) / rows
    # Confidence limits: Wilson and Hilferty's for the shape, and then one for the mean.
    variance = 2 / (9 * (rows - 1))
    caution = (1 - variance - _SURE * np.sqrt(variance)) ** 3
    fitted = rough_shape(log_mean - mean_log + step**2 / 24)
    alpha, deviation = fitted * caution, np.sqrt(trigamma(fitted) / caution)
    margin = step / 2 + _SURE / np.sqrt(rows * alpha)
    below = scipy.special.gammainc(alpha, alpha * np.exp(extremes[0] - log_mean + margin))
    # Shadowing lengthens the upper tail, so there the law is the lognormal one.
    above = scipy.special.ndtr((mean_log + margin - extremes[1]) / deviation)
    return (logs.size * np.array([below, above]) < LEVEL / 10) & (rows >= FEWEST_ROWS)


def look_like_decibels(columns: Floats, exponent: int) -> bool:
    """Whether Nakagami fading in decibels explains the values better than in linear units.

    A linear value to the `exponent` is a power.
    """
    k, rows = columns.shape
    centred = (columns - columns.mean(axis=1, keepdims=True)) * DECIBEL
    if not 0.1 < centred.max() < 20:  # no fading spans so few decibels, or so many
        return False
    logs = np.log(columns)
    gaps = np.array([log_gaps(centred), log_gaps(exponent * logs)])
    alpha = rough_shape(gaps)
    in_decibels, linear = (log_gamma_peak(alpha) - alpha * gaps).sum(axis=1).tolist()
    jacobians = k * math.log(DECIBEL / exponent) + float(logs.sum()) / rows
    return rows * (in_decibels - linear + jacobians) > _EVIDENCE


def _has_unexplained_ties(columns: Floats, resolution: float | None) -> Flags:
    ordered, n = np.sort(columns, axis=1), columns.shape[1]
    found = (ordered[:, 2:] == ordered[:, :-2]).any(axis=1)
    if resolution:  # that rounding is allowed for, unless well-filled levels lie further apart
        jumps = ordered[:, 1:] - ordered[:, :-1]
        steps, leaps = (np.count_nonzero(jumps > size * resolution, axis=1) for size in (0.5, 1.5))
        found &= (steps > 2) & (2 * leaps > steps) & (n > 5 * (steps + 1))
    return found


def repeats(columns: Floats, resolution: float | None) -> Iterator[Repeats]:
    """Rounding that is not allowed for. A pile at either end is a fault of the shape instead."""
    n = columns.shape[1]
    # Lumps that matter would give hundreds of triples among these rows, from the whole log.
    is_suspect = _has_unexplained_ties(columns[:, :: 1 + n // _ROWS_SCREENED], resolution)
    for j in np.flatnonzero(is_suspect):
        counts = np.unique(columns[j], return_counts=True)[1].astype(float)
        lumps = counts[1:-1] if len(counts) > 4 else counts
        # Lumps of mass q add about n Σq³/12 to a statistic whose own mean is about 0.06.
        if len(counts) > 1 and (lumps * (lumps - 1) * (lumps - 2)).sum() / n**2 > 0.08:
            yield Repeats(int(j), len(counts), n, in_decibels=resolution is not None)
