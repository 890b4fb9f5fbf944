"""Whether the branches fit together: each alive, on one scale, and with no correlation."""

import math

import numpy as np
import scipy

from mnk.findings import Finding
from mnk.model.special import gamma_shape, rough_shape, trigamma_excess
from mnk.radio.checks.view import View, log_gaps, some_rows
from mnk.radio.dependence import LEVEL, correlation_limit
from mnk.radio.recording import Recording
from mnk.types import Floats
from mnk.wording import Options


def _could_be_chance(view: View, comparisons: int) -> bool:
    """In a short log of rounded readings, judged by how often two readings of a branch agree."""
    if not view.recording.step:
        return False
    agreeing = [view.readings[j].counts @ (view.readings[j].counts - 1.0) for j in view.names]
    chance = min(1.5 * np.mean(agreeing) / (view.n * (view.n - 1)), 0.99)
    return bool(comparisons * chance ** (view.independent_rows - 1) > LEVEL)


def stuck(view: View) -> Finding | None:
    if not view.constant or _could_be_chance(view, view.sample.given.shape[1]):
        return None
    return Finding("stuck", {}, view.constant, Options(without=view.constant))


def copied(view: View) -> Finding | None:
    """Branches that repeat an earlier one, perhaps with another gain."""
    logs, alike = view.logs, np.argwhere(np.triu(view.correlations > 0.999))
    pairs = np.array(view.names)[alike[[np.ptp(logs[i] - logs[j]) < 1e-6 for i, j in alike]]]
    if not len(pairs) or _could_be_chance(view, len(logs) ** 2):
        return None
    repeated = Options(without=np.unique(pairs[:, 1]).tolist())
    return Finding("copied", {}, tuple(np.unique(pairs).tolist()), repeated)


def _scales_differ(means: Floats, gaps: Floats, n: float, recording: Recording) -> bool:
    """Bartlett's test, with each branch's own scale as a variance on its degrees of freedom."""
    k, alpha = len(means), rough_shape(gaps)
    scales = means / means.sum() / alpha
    if not scales.max() > 1.2 * scales.min() > 0:
        return False
    excess = trigamma_excess(alpha)
    freedom = 2 * (n - 1) * alpha * excess / ((1 + excess) * (1 + recording.noise(alpha)) ** 2)
    total = float(freedom.sum())
    statistic = total * math.log(freedom @ scales / total) - freedom @ np.log(scales)
    correction = 1 + ((1 / freedom).sum() - 1 / total) / (3 * (k - 1))
    return bool(statistic / correction > 1.1 * scipy.special.chdtri(k - 1, LEVEL))  # 1.1: small n


def unequal_scales(view: View) -> Finding | None:
    if len(view.names) < 2:
        return None
    recording, rows, ones = view.recording, view.independent_rows, np.ones_like(view.means)
    gaps = recording.own_gaps(log_gaps(view.fading[:, some_rows(view.n)]), view.n)
    if recording.window:
        rows = max(rows / (1 + 2 / recording.window), 2)
    if not _scales_differ(ones if recording.normalised else view.means, gaps, rows, recording):
        return None
    seen = {"shapes": gamma_shape(gaps).tolist(), "powers": view.means.tolist()}
    helps = not _scales_differ(ones, gaps, rows, recording)
    return Finding("scales", seen, mend=Options("normalise") if helps else None)


def correlated(view: View) -> Finding | None:
    if (k := len(view.names)) < 2:
        return None
    first, second = divmod(int(np.abs(view.correlations).argmax()), k)
    strongest = view.correlations[first, second]
    if abs(strongest) <= correlation_limit(view.independent_rows - 1, k * (k - 1) // 2):
        return None
    return Finding("correlated", {"strongest": strongest}, (view.names[first], view.names[second]))
