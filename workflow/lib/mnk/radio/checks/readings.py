"""Values that are not what they are taken for: in their unit, their sign or their rounding."""

import math
from itertools import compress

import numpy as np

from mnk.model.increments import DECIBEL
from mnk.model.special import log_gamma_peak, rough_shape
from mnk.radio.checks.series import centre_and_spread
from mnk.radio.checks.view import View
from mnk.radio.findings import Advice, Finding
from mnk.radio.rounded import Tally, tally
from mnk.types import Flags, Floats

_EVIDENCE = 4.0  # a log-likelihood ratio; a true model exceeds it with a chance of at most 0.23%
_COARSE_LUMP = 0.02  # of the rows; smaller ones hardly move an outage
_USUAL = (-6, 3.5)  # standard deviations from the median, within which fading in decibels stays


def _usual(values: Floats) -> Floats:
    """Weights that take the mean of each branch without its stray values."""
    centre, spread = centre_and_spread(values)
    is_usual = (values > centre + _USUAL[0] * spread) & (values < centre + _USUAL[1] * spread)
    return is_usual / is_usual.sum(axis=1, keepdims=True)


def _as_fading(logs: Floats, weights: Floats) -> Floats:
    """Each branch's mean log-likelihood, if these are the log-powers of Nakagami fading."""
    centred = np.where(weights, logs - np.vecdot(weights, logs)[:, None], 0)
    gaps = np.log(np.vecdot(weights, np.exp(centred)))
    alpha = rough_shape(gaps)
    return log_gamma_peak(alpha) - alpha * gaps


def _as_normal(values: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """The same if they are normal; and their skewness."""
    centred = np.where(weights, values - np.vecdot(weights, values)[:, None], 0)
    squares = centred**2
    variance = np.vecdot(weights, squares)
    skewness = np.vecdot(weights, squares * centred) / variance**1.5
    return -np.log(2 * np.pi * np.e * variance) / 2, skewness


def _like_decibels(view: View) -> Finding | None:
    """Fading in decibels has its long tail on the low side, and in linear units never."""
    values = view.some_rows(view.sample.given.T)[view.names] * DECIBEL
    weights = _usual(values)
    normal, skewness = _as_normal(values, weights)
    if not skewness.mean() < 0:
        return None
    exponent = 1 if view.sample.kind == "powers" else 2
    logs = np.log(values)
    linear = _as_fading(exponent * logs, weights) + math.log(exponent) - np.vecdot(weights, logs)
    gains = view.independent_rows * (_as_fading(values, weights) - [linear, normal]).sum(axis=1)
    if not (gains[0] > _EVIDENCE and gains[1] > _EVIDENCE / 4):  # a direct path looks normal
        return None
    text = (
        f"the values look like decibels, with a long low tail (skewness {skewness.mean():.2f}), and"
        " fitted as linear they hide the fading"
    )
    return Finding("LikeDecibels", text, advice=Advice("if they are, use {}", "kind", "db"))


def _has_a_long_top(logs: Floats) -> Flags:
    """At least about a normal law's. A floor skews readings too, but leaves their top short."""
    middle, high = np.quantile(logs, [0.5, 0.9], axis=1)
    return np.maximum(logs - high[:, None], 0).mean(axis=1) > 0.033 * (high - middle)


def _lost_sign(view: View) -> Finding | None:
    if not all(branch.logs[0] > 0 for branch in view.tallies):
        return None
    logs = view.some_rows(view.fading)
    weights = _usual(-logs)
    normal, skewness = _as_normal(logs, weights)
    gain = (_as_fading(-logs, weights) - normal).sum()
    rows = min(view.independent_rows, view.series.worth())
    if not (rows * gain > _EVIDENCE / 2 and _has_a_long_top(logs).mean() >= 0.5):
        return None
    text = (
        f"the decibels are all positive and have a long high tail (skewness {skewness.mean():.2f})"
        " where fading has a low one, so fades may be taken for peaks"
    )
    advice = Advice("if they lost their minus sign, change it ({})", "negate")
    return Finding("LostSign", text, advice=advice)


def wrong_unit(view: View) -> Finding | None:
    if view.sample.kind == "db":
        return _lost_sign(view)
    return None if view.sample.is_cumulated or view.sample.from_complex else _like_decibels(view)


def is_lumpy(branch: Tally, step: float) -> bool:
    """Whether it was rounded by more than the step. A pile at either end is another fault."""
    logs, counts = branch
    n = counts.sum()
    if len(counts) == n:
        return False
    if step:  # well-filled levels must then lie further apart
        steps, leaps = (np.count_nonzero(np.diff(logs) > size * step) for size in (0.5, 1.5))
        if not (steps > 2 and 2 * leaps > steps and n > 5 * (steps + 1)):
            return False
    lumps = np.sort(counts[1:-1])[:-1] if len(counts) > 5 else counts  # one may be a marker
    # Lumps of mass q add about n Σq³/12 to a statistic whose own mean is about 0.06.
    return bool((lumps * (lumps - 1.0) * (lumps - 2.0)).sum() / n**2 > 0.08)


def _step_that_helps(view: View, lumpy: Tally) -> Advice | None:
    filled = lumpy.logs[lumpy.counts > 2]
    if view.sample.kind != "db" or len(filled) < 2:
        return None
    step = f"{np.median(np.diff(filled)) / DECIBEL:.3g}"
    if float(step) > 20 or any(is_lumpy(branch, float(step) * DECIBEL) for branch in view.tallies):
        return None
    return Advice(
        "give its step ({})", "resolution", int(step) if step.isdecimal() else float(step)
    )


def repeats(view: View) -> Finding | None:
    if view.sample.is_cumulated:  # the differences of its columns would hide their rounding
        tallies = [tally(column) for column in view.some_rows(view.sample.given.T)[view.names]]
    else:
        tallies = view.tallies
    found = [is_lumpy(branch, view.recording.step) for branch in tallies]
    if not any(found):
        return None
    fewest = min(compress(tallies, found), key=lambda branch: len(branch.logs))
    rows = fewest.counts.sum()
    text = (
        f"many values repeat in {{branches}} ({len(fewest.logs):,} different ones in {rows:,}"
        " rows), and that rounding is not allowed for, so it biases the result and fails the tests"
    )
    is_coarse = fewest.counts.max() > _COARSE_LUMP * rows
    advice = _step_that_helps(view, fewest)
    return Finding("Repeats", text, view.named(found), advice, "outage" if is_coarse else "fit")
