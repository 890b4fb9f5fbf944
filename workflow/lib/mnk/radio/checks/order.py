"""Whether the order of the rows matters. An option is tried out before it is offered."""

from functools import partial

import numpy as np

from mnk.model.increments import DECIBEL
from mnk.radio.batches import BATCHES
from mnk.radio.checks.series import Series
from mnk.radio.checks.view import View, levelled
from mnk.radio.findings import Advice, Finding, about
from mnk.radio.recording import SHORTEST_WINDOW

_WINDOWS = (21, 11, SHORTEST_WINDOW)  # in independent rows
_THINNINGS = (1, 1.5, 2, 3)  # in spacings
_FEWEST_INDEPENDENT = 5 * BATCHES  # rows, for a jackknife or after thinning


def _window_that_helps(view: View) -> int | None:
    spacing, longest = view.series.spacing, min(view.n // 2, (view.recording.window or view.n) - 1)
    # A window that holds few fades would remove the fading itself.
    for rows in _WINDOWS[: 2 if spacing > 1 else None]:
        window = rows * spacing
        if window <= longest and not Series(levelled(view.logs, window), window).drifting().any():
            return window
    return None


def drift(view: View) -> Finding | None:
    found = view.series.drifting()
    if not found.any():
        return None
    window = view.recording.window
    length = max(window // 4 if window else view.n // 40, 5)
    blocks = view.fading[found, : view.n // length * length].reshape(found.sum(), -1, length)
    decibels = float(np.ptp(blocks.mean(axis=-1), axis=-1).max() / DECIBEL)
    text = (
        f"the mean power of {{branches}} changes along the rows, by about {decibels:.2g} dB, so"
        " m is too low and an outage holds for no other stretch"
    )
    how, helpful = "use a shorter" if window else "remove the", _window_that_helps(view)
    advice = Advice(f"{how} local mean ({{}})", "local_mean", helpful) if helpful else None
    return Finding("Drift", text, view.named(found), advice)


def _thinning_that_helps(view: View) -> int | None:
    window = view.recording.window
    for times in _THINNINGS if view.series.correlation > 0 else ():
        every = round(times * (view.series.spacing + 1))
        if view.n // every < max(_FEWEST_INDEPENDENT, window):
            break
        if not Series(levelled(view.logs[:, ::every], window), window).is_dependent:
            return every
    return None


def dependent(view: View) -> Finding | None:
    series, window = view.series, view.recording.window
    if not series.is_dependent:
        return None
    seen = f"neighbouring rows are dependent (a correlation of {series.correlation:.2f}), so"
    every = _thinning_that_helps(view)
    advice = Advice(f"keep one row in {every} ({{}})", "every", every) if every else None
    found = partial(Finding, "Dependent", advice=advice)
    if series.correlation < 0:
        return found(f"{seen} they alternate, and the result describes no one signal")
    if series.spacing > 1 and 0 < window < 10 * series.fading_length:
        return found(f"{seen} the local mean follows the fading itself, and fades look too shallow")
    if view.n < _FEWEST_INDEPENDENT * series.fading_length:
        harm = f"they are worth only about {about(series.worth())}, too few for any interval"
        return found(f"{seen} {harm}", spoils="fit")
    return found(f"{seen} tests and bootstrap intervals cannot be trusted", spoils="resamples")
