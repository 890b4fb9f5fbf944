"""Checks of what a fit assumes. Together they trouble under 1% of samples from a true model.

Each is a test at a level of 0.2% or less, and most also need an effect large enough to matter.
All but those of the scales and the extremes read only the first rows, to cost less than the fit.
"""

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import scipy

from mnk.errors import listing
from mnk.inference.recording import Prepared, Recording
from mnk.model.increments import DECIBEL, from_values
from mnk.model.special import digamma_gap, log_gamma_peak, trigamma_excess
from mnk.model.summaries import Summary
from mnk.types import Floats

LIKE_DECIBELS = "the values look like decibels"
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


def _far_out(decibels: Floats, columns: Floats, resolution: float) -> Iterator[str]:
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
        yield (
            f"the value {extremes[side, branch]:g} of branch {branch + 1} lies far outside the"
            " others, and sways the fit; if it marks a missing reading, remove the rows that"
            " have it"
        )


def _repeats(columns: Floats, n: int, resolution: float | None) -> Iterator[str]:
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
            remedy = (
                'if they were converted from rounded decibels, give those with kind="db"; otherwise'
                " rely on the estimates only"
                if resolution is None
                else "give the step that most of them have, as in resolution=1"
            )
            yield (
                f"many values repeat (branch {j + 1} has {len(counts):,} different ones in {rows:,}"
                f" rows), so the tests would reject the rounding and not the model; {remedy}"
            )
            return


def _scales(summary: Summary, n: float, recording: Recording) -> Iterator[str]:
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
    shapes, powers = (
        listing([f"{value:.3g}" for value in values]) for values in (own, summary.mean)
    )
    remedy = (
        "if their gains differ, use normalise=True; if their fading differs, fit them one by one"
    )
    if recording.normalised:
        remedy = "they fade differently, so fit them one by one"
    yield (
        f"the branches do not share a scale: on their own they have m = {shapes} and mean powers"
        f" {powers}; {remedy}"
    )


def _scores(logs: Floats) -> Floats:
    """Bounded, so that deep fades cannot fake a correlation; each row has mean 0 and length 1."""
    rows = logs.shape[1]
    scores = logs - logs.sum(axis=1, keepdims=True) / rows
    scores *= np.sqrt(0.5 * rows / np.vecdot(scores, scores))[:, None]
    np.tanh(scores, out=scores)
    scores -= scores.sum(axis=1, keepdims=True) / rows
    scores /= np.sqrt(np.vecdot(scores, scores))[:, None]
    return scores


def _correlated(scores: Floats, rows: float) -> Iterator[str]:
    k, matrix = len(scores), scores @ scores.T
    np.fill_diagonal(matrix, 0)
    mean = float(matrix.sum()) / (k * (k - 1))
    first, second = divmod(int(np.abs(matrix).argmax()), k)
    limit = max(_normal_limit(k * (k - 1) // 2) / math.sqrt(rows - 1), _SMALL_CORRELATION)
    if abs(matrix[first, second]) > limit:
        found = f"about {matrix[first, second]:.2f} between branches {first + 1} and {second + 1}"
    # Friedman's test, for a weak correlation between many branches.
    elif k > 2 and mean > 0.03 and (rows - 1) * (1 + (k - 1) * mean) > _chi_squared_limit(rows - 1):
        found = f"about {mean:.2f} on average"
    else:
        return
    yield (
        f"the branches are correlated ({found}), and the model takes them for independent, so it "
        "misjudges outages; use antennas or subcarriers that lie further apart, or fit each alone"
    )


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


def _dependent(correlation: float, every: int, n: int) -> str:
    if correlation < 0:
        remedy = "they may alternate between antennas, which each need a column of their own"
    elif n < _FEWEST_THINNED * every:
        remedy = f"thinning to one in {every} would leave too few, so record for longer"
    else:
        remedy = f"unless the rows were sorted, thin them to about one in {every} (y[::{every}])"
    return (
        f"neighbouring rows are dependent (a correlation of {correlation:.2f}), so the intervals"
        f" and tests cannot be trusted; {remedy}"
    )


def check_assumptions(sample: Prepared, summary: Summary) -> tuple[str, ...]:
    """A message, with the cause and the remedy, for each assumption that the sample breaks."""
    n, k = sample.given.shape
    if n < _FEWEST_ROWS:
        return ()
    head, found = sample.given[: max(60, 1600 // k, n // 12)], []
    with np.errstate(all="ignore"):  # a constant branch passes every check
        increments, columns = from_values(head, sample.kind), np.ascontiguousarray(head.T)
        if sample.kind != "db" and (sample.kind != "cumulative" or k == 1):
            logs = increments.log_ratio + np.log(increments.unit)[:, None]
            log_gap = increments.log_ratio.sum(axis=1) / -len(head)
            if _looks_like_decibels(columns, logs, log_gap, 1 if sample.kind == "powers" else 2):
                found.append(
                    f'{LIKE_DECIBELS}, but are fitted as linear; if they are, use kind="db"'
                )
        if sample.resolution is not None:
            found += _far_out(sample.given, columns, sample.resolution)
        found += _repeats(columns, n, sample.resolution)
        scores = _scores(increments.log_ratio)
        correlation, every = _dependence(scores)
        if every > 1:
            found.append(_dependent(correlation, every, n))
        if k > 1:  # dependent rows tell less, and must not pass for a fault of the branches
            found += _scales(summary, max(n / every, 2), sample.recording)
            found += _correlated(scores, max(len(head) / every, 2))
    return tuple(found)


def with_antennas(message: str, antennas: Sequence[object]) -> str:
    """A check's message, with the antennas that its branches come from."""

    def renamed(match: re.Match[str]) -> str:
        found = [str(antennas[int(branch) - 1]) for branch in match.groups() if branch]
        return f"antenna{'s' * (len(found) > 1)} {' and '.join(found)}"

    return re.sub(r"\bbranch(?:es)? (\d+)(?: and (\d+))?", renamed, message)
