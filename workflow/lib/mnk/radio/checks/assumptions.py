"""Run the checks on a sample. Each reads the sample as it is, and none alters it for another."""

import numpy as np

from mnk.radio.checks import branches, ends, order, readings, shape
from mnk.radio.checks.significance import FEWEST_ROWS
from mnk.radio.checks.view import View
from mnk.radio.findings import Finding
from mnk.radio.recording import Prepared

_NOTABLE_ZEROS = 0.001  # of the rows


def _findings(view: View) -> list[Finding | None]:
    if not view.names:
        return [branches.stuck(view)]
    misread = [readings.wrong_unit(view), readings.repeats(view)]
    # A general sign of a fault is not reported beside a particular one that would explain it.
    is_misread = any(finding and finding.spoils_outage for finding in misread)
    faults = [*misread, ends.markers(view), None if is_misread else ends.cut(view)]
    faults.append(order.drift(view))
    return [
        branches.stuck(view),
        branches.copied(view),
        *faults,
        None if any(faults) else shape.misshapen(view),
        order.dependent(view),
        branches.unequal_scales(view),
        branches.correlated(view),
    ]


def check_assumptions(sample: Prepared) -> tuple[Finding, ...]:
    """At most one finding of each kind."""
    n, found = len(sample.given), list[Finding]()
    if sample.zeros_dropped > _NOTABLE_ZEROS * n:
        text = f"{sample.zeros_dropped:,} of the rows had a power of zero and were dropped"
        found.append(Finding("FadesDropped", f"{text}; {ends.IF_FADES_ARE_MISSING}"))
    if n >= FEWEST_ROWS:
        with np.errstate(all="ignore"):  # a statistic that is undefined finds nothing
            found += filter(None, _findings(View(sample)))
    return tuple(found)
