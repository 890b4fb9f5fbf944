"""What the paper's Sections 4.3 and 6 say about computing time."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd

from mnk.inference.methods import TRACKS
from mnk.replication.claims.evidence import Evidence
from mnk.replication.claims.statements.statement import Finding, Narrower, Statement, Weight, span
from mnk.replication.claims.verdicts import Entry
from mnk.replication.paper import CELLS


class Times(NamedTuple):
    """One track's median times, by sample size."""

    start: pd.Series
    aee: pd.Series
    optimiser: pd.Series
    optimiser_on_summaries: pd.Series
    newton: pd.Series


def track_times(milliseconds: Callable[[str, str], pd.Series]) -> Iterator[Times]:
    for track in TRACKS.values():
        yield Times(
            start=milliseconds(track.start, "closed form"),
            aee=milliseconds(track.one_step, "closed form"),
            optimiser=milliseconds(track.maximum, "L-BFGS-B"),
            optimiser_on_summaries=milliseconds(track.maximum, "L-BFGS-B on summaries"),
            newton=milliseconds(track.maximum, "Newton"),
        )


def at_every_size(run: Evidence, holds: Callable[[Times], pd.Series]) -> list[Entry]:
    """Yes or no, and not a time, so that claims.csv is the same on every run."""
    return [Entry(float(all(holds(times).all() for times in track_times(run.milliseconds))))]


def step_lies_nearer_its_start(run: Evidence) -> list[Entry]:
    multiples = [
        run.printed(cell, track.one_step, "elapsed_ms")
        / run.printed(cell, track.start, "elapsed_ms")
        for cell in CELLS
        for track in TRACKS.values()
    ]
    remark = (
        f"In the paper's Tables 8 and 9 the AEE takes {span(multiples)} times as long as its start,"
        " but those samples are smaller than any that this sentence is about."
    )
    (entry,) = at_every_size(run, lambda t: t.aee / t.start < t.optimiser / t.aee)
    return [entry._replace(remark=remark)]


_YES = "1 if that holds at every timed size, and otherwise 0"
STATEMENTS = [
    Statement(
        "timing/start_cheapest",
        says="The initial estimators are the cheapest, by a wide margin.",
        reading=(
            "We read this as half the optimiser's time or less. The margin is not over the AEE,"
            " which the paper says costs about the same."
        ),
        value_is=_YES,
        test=lambda run: at_every_size(run, lambda t: 2 * t.start <= t.optimiser),
        relation=">=",
        threshold="1",
    ),
    Statement(
        "timing/step_adds_little",
        says="The one step hardly moves the cost on a log scale.",
        reading=(
            "We read this as the AEE lying nearer to its start than to the optimiser. Our MME takes"
            " the same pass over the sample as the AEE, logarithms included, which favours that."
        ),
        value_is=_YES,
        test=step_lies_nearer_its_start,
        relation=">=",
        threshold="1",
    ),
    Statement(
        "timing/mle_markedly_slower",
        says="The MLE, with an optimiser run to convergence, is markedly slower than the AEE.",
        reading="We read this as L-BFGS-B on the raw sample taking twice as long or more.",
        value_is=_YES,
        test=lambda run: at_every_size(run, lambda t: t.optimiser >= 2 * t.aee),
        relation=">=",
        threshold="1",
    ),
    Statement(
        "timing/iteration_is_the_cost",
        says=(
            "The AEE was much faster than the MLE, because a single step avoids the iteration that"
            " the MLE requires."
        ),
        reading=(
            "We read this widely, as giving a reason that holds for any solver. The MLE by Newton"
            " steps on the sample's means, which the paper does not mention, should then also take"
            " twice as long or more."
        ),
        narrower=Narrower(
            ("timing/mle_markedly_slower",),
            "As a report of a comparison with a general optimiser that rereads the sample, the"
            " sentence holds.",
        ),
        value_is=_YES,
        test=lambda run: at_every_size(run, lambda t: t.newton >= 2 * t.aee),
        relation=">=",
        threshold="1",
        finding=Finding(
            Weight.CONCLUSION,
            "The AEE's lead in speed depends on how the MLE is computed",
            "Speed is the paper's main reason to prefer the AEE. But the likelihood depends on the"
            " sample only through a few means. Once they are known, iterating to the exact MLE has"
            " a cost that does not grow with n. At small n, much of a single fit's time is the"
            " overhead of a call. The AEE's lead can be larger than we show in the other cases,"
            " which we did not time, and where many small samples are fitted as one batch, as in a"
            " bootstrap.",
            advice=(
                "When we repeated the paper's timing of single fits, avoiding iteration saved"
                " little: exact maximum likelihood was nearly as quick, if it was found by Newton"
                " steps on the sample's averages."
            ),
        ),
    ),
]
