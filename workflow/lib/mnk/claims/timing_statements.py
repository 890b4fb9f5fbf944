"""What the paper says about computing time, with the reading given to each phrase."""

from collections.abc import Callable
from typing import NamedTuple

import pandas as pd

from mnk.claims.evidence import Evidence
from mnk.claims.statements import Statement
from mnk.claims.verdicts import Entry
from mnk.inference.methods import TRACKS


class Times(NamedTuple):
    """One track's median times, by sample size."""

    start: pd.Series
    aee: pd.Series
    optimiser: pd.Series


def share(run: Evidence, holds: Callable[[Times], pd.Series]) -> list[Entry]:
    """A share of the timed sizes, not a time, so that claims.csv is the same on every run."""
    outcomes = []
    for start, one_step, maximum in TRACKS.values():
        times = Times(
            run.milliseconds(start, "closed form"),
            run.milliseconds(one_step, "closed form"),
            run.milliseconds(maximum, "L-BFGS-B"),
        )
        outcomes += list(holds(times))
    return [Entry(sum(outcomes) / len(outcomes))]


_SHARE = " The value is the share of timed sizes at which it holds."
STATEMENTS = [
    Statement(
        "timing/start_cheapest",
        says="The initial estimators are the cheapest by a wide margin",
        reading=" (read as half the optimiser's time or less)." + _SHARE,
        test=lambda run: share(run, lambda t: 2 * t.start <= t.optimiser),
        must_be=(">=", "1"),
    ),
    Statement(
        "timing/step_adds_little",
        says="The one step hardly moves the cost on a log scale",
        reading=" (read as nearer to the start than to the optimiser)." + _SHARE,
        test=lambda run: share(run, lambda t: t.aee / t.start < t.optimiser / t.aee),
        must_be=(">=", "1"),
    ),
    Statement(
        "timing/mle_markedly_slower",
        says="The MLE by its optimiser is markedly slower than the AEE",
        reading=" (read as L-BFGS-B taking twice as long or more)." + _SHARE,
        test=lambda run: share(run, lambda t: t.optimiser >= 2 * t.aee),
        must_be=(">=", "1"),
    ),
]
