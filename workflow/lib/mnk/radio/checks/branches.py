"""Whether the branches fit together: each alive, on one scale, and with no correlation."""

import math

import numpy as np

from mnk.model.special import gamma_shape, rough_shape, trigamma_excess
from mnk.radio.checks.significance import (
    FEWEST_ROWS,
    LEVEL,
    SMALL_CORRELATION,
    chi_squared_limit,
    normal_limit,
)
from mnk.radio.checks.view import View, log_means
from mnk.radio.findings import Advice, Finding, listed
from mnk.radio.recording import Recording
from mnk.types import Floats

_FEWEST_RUNS = 20


def _could_be_chance(view: View, comparisons: int) -> bool:
    """In a short log of rounded readings, judged by how often two readings of a branch agree."""
    if not (view.recording.step and view.names):
        return False
    agreeing = np.mean([(branch.counts * (branch.counts - 1.0)).sum() for branch in view.tallies])
    chance = min(1.5 * agreeing / (view.n * (view.n - 1)), 0.99)
    return bool(comparisons * chance ** ((view.n - 1) / view.series.spacing) > LEVEL)


def _frozen_rows(logs: Floats) -> int:
    """The longest run of one value, if it is far longer than the other runs; or else 0."""
    changes = np.flatnonzero(logs[1:] != logs[:-1])
    if not _FEWEST_RUNS < len(changes) < len(logs) - FEWEST_ROWS:
        return 0
    runs = np.partition(np.diff(changes, prepend=-1, append=len(logs) - 1), [-5, -1])
    return int(runs[-1]) if runs[-1] > 5 * runs[-5] + FEWEST_ROWS else 0


def stuck(view: View) -> Finding | None:
    rows = dict(zip(view.names, map(_frozen_rows, view.logs), strict=True))
    if view.constant and not _could_be_chance(view, view.sample.given.shape[1]):
        rows |= dict.fromkeys(view.constant, view.n)
    if not (found := tuple(sorted(filter(rows.get, rows)))):
        return None
    length = min(rows[j] for j in found)
    text = f"the readings of {{branches}} never change in {length:,} rows, which is no fading"
    advice = Advice("use the others alone{}", "without", found)
    return Finding("Stuck", f"{text} and makes the sum look steady", found, advice)


def copied(view: View) -> Finding | None:
    """Branches that repeat an earlier one, perhaps with another gain."""
    logs, alike = view.logs, np.argwhere(np.triu(view.correlations > 0.999))
    pairs = np.array(view.names)[alike[[np.ptp(logs[i] - logs[j]) < 1e-6 for i, j in alike]]]
    if not len(pairs) or _could_be_chance(view, len(logs) ** 2):
        return None
    text = (
        f"the readings of {{branches}} are the same in all {view.n:,} rows, up to a gain, so one"
        " signal is counted twice and the sum is too strong"
    )
    advice = Advice("use each once{}", "without", tuple(np.unique(pairs[:, 1]).tolist()))
    return Finding("Copied", text, tuple(np.unique(pairs).tolist()), advice)


def _scales_differ(means: Floats, gaps: Floats, n: float, recording: Recording) -> bool:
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


def unequal_scales(view: View) -> Finding | None:
    if len(view.names) < 2:
        return None
    recording, logs, rows = view.recording, view.some_rows(view.fading), view.independent_rows
    log_mean, ones = log_means(logs), np.ones(len(logs))
    gaps = recording.own_gaps(log_mean - logs.mean(axis=1), view.n)
    means = ones if recording.normalised else np.exp(log_mean) / recording.inflation
    if recording.window:
        rows = max(rows / (1 + 2 / recording.window), 2)
    if not _scales_differ(means, gaps, rows, recording):
        return None
    text = (
        f"the branches do not share a scale (alone they have m = {listed(gamma_shape(gaps), 3)} and"
        f" mean powers {listed(means, 3)}), so the joint m describes none of them"
    )
    helps = not _scales_differ(ones, gaps, rows, recording)
    advice = Advice("to even out their gains, use {}", "normalise") if helps else None
    return Finding("UnequalScales", text, advice=advice, spoils="fit")


def correlated(view: View) -> Finding | None:
    k, rows, matrix = len(view.names), view.independent_rows, view.correlations
    if k < 2:
        return None
    first, second = divmod(int(np.abs(matrix).argmax()), k)
    limit = max(normal_limit(k * (k - 1) // 2) / math.sqrt(rows - 1), SMALL_CORRELATION)
    mean = float(matrix.sum()) / (k * (k - 1))
    if abs(matrix[first, second]) > limit:
        seen = f"{matrix[first, second]:.2f} between {{branches}}"
    # Friedman's test, for a weak correlation between many branches.
    elif k > 2 and mean > 0.03 and (rows - 1) * (1 + (k - 1) * mean) > chi_squared_limit(rows - 1):
        seen = f"{mean:.2f} on average"
    else:
        return None
    text = (
        f"the branches are correlated (about {seen}), and the model takes them for independent, so"
        " it misjudges their sum; {outage} allows for that"
    )
    return Finding("Correlated", text, (view.names[first], view.names[second]), spoils="fit")
