"""Whether each branch, on its own, has the shape of Nakagami fading; and if not, why not."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal

import numpy as np
import scipy

from mnk.model.special import gamma_shape
from mnk.model.summaries import row_blocks
from mnk.radio.alpha_mu import AlphaMu
from mnk.radio.checks.readings import log_gaps
from mnk.radio.recording import Recording
from mnk.types import Flags, Floats

Cause = Literal["floor", "ceiling", "floor and ceiling", "lost sign", "another law"]

_BINS, _BINS_BELOW_THE_MEAN = 56, 36
_BINS_PER_DEVIATION = 6
_DISTANCE_LIMIT = 2.0  # of Anderson and Darling's statistic, whose 99.8% point is 1.3 to 1.8
_MOST_BEYOND_AN_END = 9.0  # readings expected where there are none
_SMALL_DISTANCE, _SMALL_TAIL = 0.005, 0.001  # shares of the rows, below which nothing matters
_SMALLEST_PILE = 8  # readings
_MOST_LEVELS = 128
_EXPLAINED = 0.65  # the share of the misfit that a cause must account for
_EVIDENCE = 16.0  # the fall in deviance that it must bring


def scattered(count: int, stride: float = (math.sqrt(5) - 1) / 2) -> Floats:
    """Numbers that fill (0, 1) evenly, in no order: multiples of an irrational stride."""
    return np.arange(count, dtype=np.float64) * stride % 1


def _histograms(logs: Floats, start: Floats, width: Floats) -> np.ndarray:
    """A row of counts for each branch. The outer bins are open."""
    k = len(logs)
    counts, offsets = np.zeros(k * _BINS, np.intp), _BINS * np.arange(k)[:, None]
    for block in row_blocks(logs.T):
        places = np.clip((block.T - start) / width, 0, _BINS - 1).astype(np.intp) + offsets
        counts += np.bincount(places.ravel(), minlength=k * _BINS)
    return counts.reshape(k, _BINS)


def misshapen(logs: Floats, recording: Recording, inflation: Floats) -> Flags:
    """Which branches are far from their own gamma fit, in the body or at an end.

    `inflation` is the factor by which dependence between rows raises a variance.
    """
    (k, n), step = logs.shape, recording.step
    log_mean, gaps = logs.mean(axis=1, keepdims=True), log_gaps(logs)[:, None]
    shape = gamma_shape(recording.own_gaps(gaps, n))
    blur = 0.0
    if step and recording.window:  # off their grid, the readings are blurred until no step shows
        logs = logs + step * (scattered(n) - scattered(n, math.sqrt(2)))
        step, blur = 0.0, step / 2  # the deviation that rounding and blurring add together
    variance = np.vecdot(logs, logs)[:, None] / n - log_mean**2
    width = np.sqrt(variance) / _BINS_PER_DEVIATION
    start = log_mean - _BINS_BELOW_THE_MEAN * width
    if step:  # whole steps, with their edges halfway between readings
        width = step * np.ceil(width / step)
        steps_down = np.round((logs[:, :1] - log_mean + _BINS_BELOW_THE_MEAN * width) / step)
        start = logs[:, :1] - (steps_down + 0.5) * step
    counts = _histograms(logs, start, width)
    observed = counts.cumsum(axis=1)[:, :-1] / n
    ends = np.stack([logs.min(axis=1) - step / 2, logs.max(axis=1) + step / 2], axis=1)
    edges = np.concatenate([start + width * np.arange(1, _BINS), ends], axis=1)
    edges -= log_mean + gaps - math.log(recording.inflation)
    cdf = recording.cdf(shape, edges, n)
    if blur:  # by the three-point rule of Gauss and Hermite
        above, below = (recording.cdf(shape, edges + side * 3**0.5 * blur, n) for side in (1, -1))
        cdf = (above + 4 * cdf + below) / 6
    fitted, beyond = cdf[:, :-2], np.maximum(cdf[:, -2], 1 - cdf[:, -1])
    # Weights from the mean of both curves, so that one reading in a thin tail cannot decide.
    pooled = (observed + fitted) / 2
    weight = np.gradient(pooled, axis=1) / (pooled * (1 - pooled) + 1e-12)
    distance, rows = np.abs(observed - fitted), n / inflation
    in_the_body = rows * np.vecdot(weight, distance**2) > _DISTANCE_LIMIT + math.log(k) / 4
    at_an_end = rows * beyond > _MOST_BEYOND_AN_END + math.log(k)
    expected = n * np.diff(fitted, axis=1, prepend=0, append=1)
    in_one_bin = (counts > 4 * expected + _SMALLEST_PILE * inflation[:, None]).any(axis=1)
    in_the_body &= distance.max(axis=1) > _SMALL_DISTANCE + recording.noise(shape[:, 0]) / 10
    at_an_end &= beyond > _SMALL_TAIL
    return (in_the_body | at_an_end | in_one_bin) & ~recording.too_coarse(shape[:, 0])


def lone_pile(logs: Floats, step: float) -> Flags:
    """The rows with a value that is far more common than those around it, as a marker is.

    At an end it must stand out more, so that the pile at a floor is not taken for one.
    """
    values, counts = np.unique(logs, return_counts=True)
    reach = 1.5 * step + logs.std() / 5
    below = np.concatenate([[0], counts.cumsum()])
    around = (
        below[np.searchsorted(values, values + reach)]
        - below[np.searchsorted(values, values - reach)]
    )
    least_ratio = np.full(len(values), 6)
    least_ratio[[0, -1]] = 25
    excess = counts - least_ratio * (around - counts)
    # Where most readings lie in such piles, that is how they were rounded.
    is_lone = 0 < counts[excess > _SMALLEST_PILE].sum() < len(logs) / 2
    return (logs == values[excess.argmax()]) & is_lone


def _deviance(counts: Floats, chances: Floats) -> float:
    expected = counts.sum() * np.maximum(chances, 1e-12)
    return 2 * float(scipy.special.xlogy(counts, counts / expected).sum())


def _gamma_chances(
    edges: Floats, parameters: Floats, *, floor: bool = False, ceiling: bool = False
) -> Floats:
    """With a floor or a ceiling, those of a reading that is known to be on this side of it."""
    log_shape, log_mean = np.clip(parameters, -30, 30)
    cdf = scipy.special.gammainc(math.exp(log_shape), np.exp(edges - log_mean + log_shape))
    possible = (cdf[-1] if ceiling else 1) - (cdf[0] if floor else 0)
    return np.diff(cdf) / max(possible, 1e-6)


def _alpha_mu_chances(edges: Floats, parameters: Floats) -> Floats:
    """This law stands for all smooth ones: it is near the lognormal, Rice and Weibull laws."""
    log_precision, centre, skew = np.clip(parameters, -30, 30)
    return np.diff(AlphaMu(centre, -log_precision / 2, np.clip(skew, 0.01, 2)).cdf(edges))


def _least_deviance(
    chances: Callable[[Floats, Floats], Floats], edges: Floats, counts: Floats, *, skew: float = 0
) -> float:
    """The parameters are roughly the logarithm of 1/variance, the centre, and any skew."""
    if len(counts) < 4 or np.count_nonzero(counts) < 3:
        return math.inf
    middles = (edges[1:] + edges[:-1]) / 2
    centre = np.average(middles, weights=counts)
    deviation = math.sqrt(np.average((middles - centre) ** 2, weights=counts))
    size = 3 if skew else 2
    start = np.array([-2 * math.log(deviation), centre, skew])[:size]
    options = {"initial_simplex": [start, *(start + np.diag([0.4, deviation / 3, 0.4][:size]))]}
    return scipy.optimize.minimize(
        lambda parameters: _deviance(counts, chances(edges, parameters)),
        start,
        method="Nelder-Mead",
        options=options | {"xatol": 0.01, "fatol": 0.05},
    ).fun


def likeliest_cause(logs: Floats, step: float, inflation: float, *, is_positive: bool) -> Cause:
    """Of one branch's misfit: each cause is fitted to a histogram, and the best is named.

    `is_positive` says that the readings are decibels above 0, and so may have lost their sign.
    """
    span = (logs.min() - step / 2, logs.max() + step / 2)
    levels = round((span[1] - span[0]) / step) if step else math.inf
    bins = int(levels) if levels <= _MOST_LEVELS else _MOST_LEVELS // 4
    counts, edges = np.histogram(logs, bins, span)
    # An end's own bin is left out, so that clamped and lost readings are explained alike.
    above, below = partial(_gamma_chances, floor=True), partial(_gamma_chances, ceiling=True)
    between = partial(above, ceiling=True)
    causes: dict[Cause, tuple[float, int]] = {  # with the parameters that each adds
        "floor": (_least_deviance(above, edges[1:], counts[1:]), 1),
        "ceiling": (_least_deviance(below, edges[:-1], counts[:-1]), 1),
        "floor and ceiling": (_least_deviance(between, edges[1:-1], counts[1:-1]), 2),
        "another law": (_least_deviance(_alpha_mu_chances, edges, counts, skew=0.4), 0),
    }
    if is_positive:
        causes["lost sign"] = (_least_deviance(_gamma_chances, -edges[::-1], counts[::-1]), 0)
    plain = _least_deviance(_gamma_chances, edges, counts)
    price = max(_EVIDENCE * inflation / 2, 0.1 * (plain - bins))
    best = min(causes, key=lambda cause: causes[cause][0] + price * causes[cause][1])
    needed = max(_EVIDENCE * inflation, _EXPLAINED * (plain - bins))
    return best if plain - causes[best][0] > needed else "another law"
