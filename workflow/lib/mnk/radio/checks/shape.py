"""Whether each branch, on its own, has the shape of Nakagami fading."""

import math

import numpy as np

from mnk.findings import Finding
from mnk.model.special import gamma_shape
from mnk.radio.checks.view import View, levelled, log_gaps, some_rows
from mnk.radio.recording import Recording
from mnk.radio.rounded import spread_out

_GRID = np.arange(-35, 20) / 6  # standard deviations from the mean
_DISTANCE_LIMIT = 2.0  # of Anderson and Darling's statistic, whose 99.8% point is 1.3 to 1.8
_SMALL_DISTANCE = 0.005  # a share of the rows, below which nothing matters


def misshapen(view: View) -> Finding | None:
    """The branches that are far from their own gamma fit."""
    if view.recording.window and view.dependence.neighbours.any():
        return None  # the law of such a ratio is not known
    recording, rows, window = view.recording, view.independent_rows, view.recording.window
    logs = view.logs if window else view.logs[:, some_rows(view.n)]
    logs = levelled(spread_out(logs, recording.step), window)
    logs = np.sort(logs[:, some_rows(logs.shape[1])], axis=1)
    (k, n), unrounded, gaps = logs.shape, Recording(window=window), log_gaps(logs)[:, None]
    shape = gamma_shape(unrounded.own_gaps(gaps, view.n))
    steps = logs.std(axis=1, keepdims=True) * _GRID
    grid = logs.mean(axis=1, keepdims=True) + steps
    observed = np.array(list(map(np.searchsorted, logs, grid))) / n
    fitted = unrounded.cdf(shape, steps - gaps, view.n)
    # Weights from the mean of both curves, so that one reading in a thin tail cannot decide.
    pooled, distance = (observed + fitted) / 2, np.abs(observed - fitted)
    weight = np.gradient(pooled, axis=1) / (pooled * (1 - pooled) + 1e-12)
    found = rows * np.vecdot(weight, distance**2) > _DISTANCE_LIMIT + math.log(k) / 4
    found &= distance.max(axis=1) > _SMALL_DISTANCE + recording.noise(shape[:, 0]) / 10
    found &= ~recording.too_coarse(shape[:, 0])
    if not found.any():
        return None
    return Finding("shape", {"percent": 100 * distance[found].max()}, view.named(found))
