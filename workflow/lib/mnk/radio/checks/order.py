"""Whether the order of the rows matters. An option is tried out before it is offered."""

import numpy as np

from mnk.findings import Finding
from mnk.model.increments import DECIBEL
from mnk.radio.checks.view import View
from mnk.radio.recording import SHORTEST_WINDOW
from mnk.wording import Options

_WINDOWS = (21, 11, SHORTEST_WINDOW)  # in fades
_FEWEST_AFTER_THINNING = 50  # rows
_FEWEST_FADES = 10  # in a window or in the log; docs/calibration.md shows what fails below
DEPENDENCE = ("alternate", "window", "few", "dependent")  # the codes that `dependent` gives


def _window_that_helps(view: View) -> Options | None:
    fade = view.dependence.fade
    longest = min(view.n // 2, (view.recording.window or view.n) - 1)
    # A window that holds few fades would remove the fading itself.
    for fades in _WINDOWS[: 2 if fade > 1 else None]:
        window = fades * (2 * fade - 1)
        if window <= longest and not view.dependence_after(window).drifting().any():
            return Options(local_mean=window)
    return None


def drift(view: View) -> Finding | None:
    window = view.recording.window
    if not (found := view.dependence.drifting()).any():
        return None
    length = max(window // 4 if window else view.n // 40, 5)
    blocks = view.fading[found, : view.n // length * length].reshape(found.sum(), -1, length)
    decibels = np.ptp(blocks.mean(axis=-1), axis=-1).max() / DECIBEL
    return Finding("drift", {"decibels": decibels}, view.named(found), _window_that_helps(view))


def _thinning_that_helps(view: View) -> Options | None:
    window = view.recording.window
    for every in (fades * view.dependence.fade for fades in (1, 2, 3, 4, 6)):
        if view.n // every < max(_FEWEST_AFTER_THINNING, window):
            break
        if not view.dependence_after(window, every).neighbours.any():
            return Options(every=every)
    return None


def dependent(view: View, *, drifts: bool) -> Finding | None:
    fade, neighbours = view.dependence.fade, view.dependence.neighbours
    if not neighbours.any():
        return None
    seen = {"correlation": max(neighbours, key=abs), "window": view.recording.window}
    if seen["correlation"] < 0:
        return Finding("alternate", seen)
    if fade > 1 and 0 < view.recording.window < _FEWEST_FADES * fade:
        return Finding("window", seen)
    if view.n < _FEWEST_FADES * fade and not drifts:  # a drift's warning says as much
        return Finding("few")
    return Finding("dependent", seen, mend=_thinning_that_helps(view))
