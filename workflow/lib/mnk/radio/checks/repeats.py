"""Whether the readings were rounded by more than is allowed for."""

import numpy as np

from mnk.findings import Finding
from mnk.radio.checks.view import View
from mnk.radio.recording import find_resolution
from mnk.radio.rounded import Tally
from mnk.wording import Options

_COARSE_LUMP = 0.02  # of the rows; smaller ones hardly move an outage
_WELL_FILLED = 5  # rows to a level, on average; with fewer, a level may be skipped by chance


def _is_lumpy(branch: Tally, step: float) -> bool:
    """A pile at either end is another fault."""
    (levels, counts), n = branch, branch.counts.sum()
    if len(levels) == n:
        return False
    shows_its_step = 3 < len(levels) < n / _WELL_FILLED
    if step and not (shows_its_step and np.median(np.diff(levels)) > 1.5 * step):
        return False
    lumps = np.sort(counts[1:-1])[:-1] if len(counts) > 5 else counts  # one may be a marker
    # Lumps of mass q add about n Σq³/12 to a statistic whose own mean is about 0.06.
    return bool((lumps * (lumps - 1.0) * (lumps - 2.0)).sum() / n**2 > 0.08)


def _hidden_step(view: View) -> Options | None:
    """A few stray values hide a step, so it is sought in the rows of common values alone."""
    given, common = view.sample.given, (own[n > max(2, n.max() / 10)] for own, n in view.readings)
    step = find_resolution(given[np.all([*map(np.isin, given.T, common)], axis=0)])
    return Options(resolution=step) if 1.5 * view.recording.decibels < step <= 20 else None


def repeats(view: View) -> Finding | None:
    lumpy = [j for j in view.names if _is_lumpy(view.readings[j], view.recording.decibels)]
    if not lumpy:
        return None
    counts = min((view.readings[j].counts for j in lumpy), key=len)
    code = "repeats" if counts.max() > _COARSE_LUMP * view.n else "ties"
    mend = _hidden_step(view) if view.sample.kind == "db" else None
    return Finding(code, {"levels": len(counts), "rows": view.n}, tuple(lumpy), mend)
