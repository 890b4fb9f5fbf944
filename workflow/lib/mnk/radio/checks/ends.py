"""Values that no fading gives, whatever its law: one that stands apart, and an abrupt low end."""

from itertools import pairwise

import numpy as np
import scipy

from mnk.model.increments import DECIBEL
from mnk.radio.checks.readings import is_lumpy
from mnk.radio.checks.significance import FEWEST_ROWS, LEVEL
from mnk.radio.checks.view import View
from mnk.radio.findings import Advice, Finding, listed
from mnk.radio.rounded import Tally, normal_scores
from mnk.types import Flags, Floats

IF_FADES_ARE_MISSING = "if the deepest fades are missing, m is too high and outages look too rare"
_TAIL_ROWS = 30
_MOST_APART = 3  # distinct values at one end
_SMALLEST_GAP = 3 * DECIBEL
_SMALLEST_PILE = 8  # rows
_FEW_LEVELS = 5  # a steady link has most of its readings on one of them
_ABRUPT = 0.5  # of the spread that is expected at the end


def _apart(logs: Floats, counts: np.ndarray, rows: int, copies: int, level: float) -> int:
    """How many of the lowest values lie beyond a gap that the `rows` above it cannot explain.

    So many `copies` of a value count as one independent row.
    """
    gaps = [above - below for below, above in pairwise(logs[: _MOST_APART + 2].tolist())]
    for last in reversed(range(len(gaps) - 1)):
        if gaps[last] < max(3 * gaps[last + 1], _SMALLEST_GAP):
            continue
        above = slice(last + 1, last + 1 + rows)
        tail = np.repeat(logs[above], np.minimum(counts[above], rows))[:rows]
        # In a power-law tail, a gap times the rows beyond it is exponential with their mean depth.
        reach = gaps[last] * max(counts[last] // copies, 1) / (tail[-1] - tail).sum()
        if len(tail) == rows and (1 + reach) ** (1 - rows) < level:
            return last + 1
    return 0


def _piles(branch: Tally) -> Floats:
    """The values that are far more common than those around them."""
    logs, counts = branch
    if counts.max() <= _SMALLEST_PILE or len(logs) <= _FEW_LEVELS:
        return logs[:0]
    common = np.flatnonzero(counts > _SMALLEST_PILE)
    below = np.concatenate([[0], counts.cumsum()])
    low, high = logs[below.searchsorted(below[-1] * np.array([0.1, 0.9])) - 1]
    reach = 1.5 * np.median(np.diff(logs)) + (high - low) / 12
    first, last = logs.searchsorted([logs[common] - reach, logs[common] + reach], side="right")
    around = below[last] - below[first] - counts[common]
    # At an end it must stand out more, so that a floor is not taken for one.
    least_ratio = np.where((common == 0) | (common == len(logs) - 1), 25, 6)
    return logs[common[counts[common] - least_ratio * around > _SMALLEST_PILE]]


def _stray(view: View, j: int) -> set[float]:
    (logs, counts), level = view.tallies[j], LEVEL / (10 * len(view.names))
    is_coarse = is_lumpy(view.tallies[j], view.recording.step)
    rows = min(_TAIL_ROWS, max(view.n // 2, FEWEST_ROWS))
    test = rows, view.n if is_coarse else 2 * view.series.spacing, level
    highest = logs[::-1][: _MOST_APART + rows]
    return {
        *logs[: _apart(logs, counts, *test)],
        *highest[: _apart(-highest, counts[::-1], *test)],
        *(() if is_coarse else _piles(view.spaced_tallies[j])),
    }


def markers(view: View) -> Finding | None:
    if view.sample.is_cumulated:  # its columns are no readings of one branch
        return None
    strays = [_stray(view, j) for j in range(len(view.names))]
    values = sorted({view.reading(j, log) for j, logs in enumerate(strays) for log in logs})
    if not values:
        return None
    rows = int(np.isin(view.sample.given, values).any(axis=1).sum())
    subject = "value {} stands" if len(values) == 1 else "values {} stand"
    text = (
        f"the {subject.format(listed(values))} out from the other readings of {{branches}}, in"
        f" {rows:,} row{'s' * (rows > 1)}, which sways the result"
    )
    advice = Advice("if nothing was measured there, drop such rows ({})", "missing", tuple(values))
    branches = view.named([bool(logs) for logs in strays])
    return Finding("Marker", text, branches, advice if len(values) <= 2 * _MOST_APART else None)


def _end_abruptly(view: View) -> Flags:
    """Whether the slope of the normal Q–Q plot collapses in the lowest rows.

    For a lognormal law it is the same throughout, and fading makes it grow towards the low end.
    """
    n, step = int(view.spaced_tallies[0].counts.sum()), view.recording.step
    if (rows := min(_TAIL_ROWS, n // 8)) < 4:
        return np.zeros(len(view.names), dtype=bool)
    ranks = np.array([*range(rows + 1), max(rows, n // 10), n // 2, n - n // 20 - 1])
    scores = normal_scores(ranks + 0.5, n)
    slopes = np.diff([own.at_scores(scores, step) for own in view.spaced_tallies]) / np.diff(scores)
    at_the_end, below, above = slopes[:, :rows].mean(axis=1), slopes[:, -2], slopes[:, -1]
    expected = np.fmax(below * np.clip(below / above, 1, 1.6), above)
    chance = scipy.special.fdtri(2 * rows, n / 5, LEVEL / len(slopes))
    found = at_the_end < min(chance, _ABRUPT) * expected
    # A drift widens the body alone, so the spread between nearby rows must show it too.
    lag, suspects = max(view.n // 50, view.series.spacing), view.logs[found]
    nearby = np.abs(suspects[:, lag:] - suspects[:, :-lag]).mean(axis=1) * np.sqrt(np.pi) / 2
    found[found] = at_the_end[found] < 0.7 * nearby
    return found


def cut(view: View) -> Finding | None:
    if view.sample.is_cumulated:
        return None
    found = [j for j in np.flatnonzero(_end_abruptly(view)).tolist() if not _stray(view, j)]
    lowest = {view.names[j]: view.reading(j, view.tallies[j].logs[0]) for j in found}
    if not lowest:
        return None
    text = f"the readings of {{branches}} stop short at {listed(sorted(set(lowest.values())))}"
    return Finding("Cut", f"{text} and do not thin out; {IF_FADES_ARE_MISSING}", tuple(lowest))
