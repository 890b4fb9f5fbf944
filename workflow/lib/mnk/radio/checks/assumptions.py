"""Run the checks on a sample. Each reads the sample as it is, and none alters it for another."""

import numpy as np

from mnk.findings import Finding
from mnk.limits import FEWEST_CHECKED
from mnk.radio.checks import branches, ends, order, shape
from mnk.radio.checks.repeats import repeats
from mnk.radio.checks.view import View
from mnk.radio.recording import Prepared

_NOTABLE_ZEROS = 0.001  # of the rows


def _findings(view: View) -> list[Finding | None]:
    at_the_ends = list(ends.faults_at_the_ends(view))
    if not view.names:
        return [*at_the_ends]
    drift = order.drift(view)
    if drift and any(found.code == "impossible" for found in at_the_ends):
        drift = drift._replace(mend=None)  # its window would be fitted to those values
    faults = [repeats(view), *at_the_ends, drift]
    return [
        branches.stuck(view),
        branches.copied(view),
        *faults,
        None if any(faults) else shape.misshapen(view),  # any of those would explain it
        order.dependent(view, drifts=bool(drift)),
        branches.unequal_scales(view),
        branches.correlated(view),
    ]


def check_assumptions(sample: Prepared) -> list[Finding]:
    """What the file said against the sample comes first, since it may explain the rest."""
    n, found = len(sample.given), list(sample.doubts)
    if sample.zeros_dropped > _NOTABLE_ZEROS * n:
        found.append(Finding("zeros", {"rows": sample.zeros_dropped}))
    if n >= FEWEST_CHECKED:
        with np.errstate(all="ignore"):  # a statistic that is undefined finds nothing
            found += filter(None, _findings(View(sample)))
    return found
