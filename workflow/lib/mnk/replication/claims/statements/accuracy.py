"""What the paper's abstract and Sections 1, 4.3 and 6 say about bias and RMSE.

RRMSE is the RMSE over that of the MLE from the same start, and AB the absolute bias.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product

from mnk.inference.methods import PAPER, TRACKS
from mnk.replication.claims.evidence import Evidence, distance, minus
from mnk.replication.claims.statements.statement import Statement
from mnk.replication.claims.verdicts import Entry
from mnk.replication.paper import CASES, REGULAR_CASES, SAMPLE_SIZES, case_title, shape_names
from mnk.replication.search.printed_table import half_unit

SAME_LEVEL = "0.05"  # "the MLE level", "essentially the same RMSE"
INDISTINGUISHABLE = "0.01"
FROM_500, BELOW_500, LARGEST = SAMPLE_SIZES[2:], SAMPLE_SIZES[:2], SAMPLE_SIZES[-1:]
AEES = ("AEE_MME", "AEE_CFE")

_QUOTED_VALUES = [  # case, n, estimator, parameter, metric, the paper's value
    ("C1", 10_000, "MME", "m1", "RRMSE", "1.67"),
    ("C1", 10_000, "MME", "m2", "RRMSE", "1.79"),
    ("C1", 10_000, "CFE", "m1", "RRMSE", "1.08"),
    ("C1", 10_000, "CFE", "m2", "RRMSE", "1.02"),
    ("C2", 10_000, "MME", "m1", "RRMSE", "1.76"),
    ("C2", 10_000, "MME", "m3", "RRMSE", "1.91"),
    ("C2", 10_000, "CFE", "m1", "RRMSE", "1.16"),
    ("C2", 10_000, "CFE", "m3", "RRMSE", "1.01"),
    ("C3", 10_000, "MME", "m1", "RRMSE", "1.87"),
    ("C3", 10_000, "MME", "m2", "RRMSE", "2.45"),
    ("C3", 10_000, "CFE", "m1", "RRMSE", "1.31"),
    ("C3", 10_000, "CFE", "m2", "RRMSE", "1.05"),
    ("C3", 50, "MME", "m1", "AB", "0.09"),
    ("C3", 50, "AEE_MME", "m1", "AB", "0.02"),
    ("C3", 50, "AEE_MME", "m1", "RRMSE", "0.79"),
]


def rrmse(
    run: Evidence,
    cases: Iterable[str],
    sizes: Sequence[int],
    labels: Iterable[str],
    metric: str = "RRMSE",
) -> list[Entry]:
    return [
        run.metric(case, n, label, parameter, metric)
        for case in cases
        for n in sizes
        for label in labels
        for parameter in shape_names(case)
    ]


def off_the_mle(run: Evidence, cases: Iterable[str], sizes: Sequence[int]) -> Iterator[Entry]:
    for entry in rrmse(run, cases, sizes, AEES):
        yield distance(entry, 1)._replace(
            remark=f"The RRMSE furthest from 1 is {entry.value:.3f} ({entry.where})."
        )


def over_the_other_start(run: Evidence, aee: str, start: str) -> list[Entry]:
    """The ratio of their RMSEs. Both RRMSEs have the same denominator, since the MLEs agree."""
    own, other = (rrmse(run, CASES, SAMPLE_SIZES, [label]) for label in (aee, start))
    return [
        Entry(a.value / b.value, math.hypot(a.se, b.se * a.value / b.value) / b.value, a.where)
        for a, b in zip(own, other, strict=True)
    ]


def over_both_starts(run: Evidence) -> Iterator[Entry]:
    entries, remarks = rrmse(run, CASES, SAMPLE_SIZES, AEES, "RMSE_over_start"), []
    for aee, start in [("AEE_MME", "CFE"), ("AEE_CFE", "MME")]:
        ratios = over_the_other_start(run, aee, start)
        entries += ratios
        if losses := [entry.value for entry in ratios if entry.value > 1]:
            remarks.append(
                f"{aee} has a larger RMSE than the {start} in {len(losses)} of {len(ratios)}"
                f" settings, by up to {max(losses) - 1:.0%}."
            )
    return (entry._replace(remark=" ".join(remarks)) for entry in entries)


def steps_between_shapes(run: Evidence) -> Iterator[Entry]:
    """In Case 2, each RRMSE minus the one that the paper's ranges put below it."""
    rising, falling = (rrmse(run, ["C2"], LARGEST, [label]) for label in ("MME", "CFE"))
    for lower, higher in [*pairwise(rising), *pairwise(reversed(falling))]:
        yield minus(higher, lower)


def rrmse_gaps(
    run: Evidence, cases: Iterable[str], sizes: Sequence[int], first: str, second: str
) -> list[Entry]:
    pairs = zip(rrmse(run, cases, sizes, [first]), rrmse(run, cases, sizes, [second]), strict=True)
    return [minus(*pair) for pair in pairs]


def largest_gain(run: Evidence, case: str) -> list[Entry]:
    best = min(rrmse(run, [case], [50], ["AEE_CFE"]))
    remark = f"{case_title(case)} gains at most {1 - best.value:.1%}."
    return [run.in_both_runs(Entry(100 * (1 - best.value), 100 * best.se, remark=remark))]


def remaining_gains(run: Evidence) -> list[Entry]:
    in_case_3 = run.metric("C3", 10_000, "AEE_MME", "m1", "RRMSE")
    return [distance(e, 1) for e in [*rrmse(run, REGULAR_CASES, LARGEST, ["AEE_CFE"]), in_case_3]]


def other_biases_minus(run: Evidence, own: str) -> list[Entry]:
    biases = {label: run.metric("C3", 50, label, "m1", "AB") for label in PAPER}
    return [minus(biases[label], biases[own]) for label in PAPER if label != own]


def regular_minus_case_3(run: Evidence) -> Iterator[Entry]:
    for case, label in product(REGULAR_CASES, TRACKS):
        first, last = rrmse(run, ["C3"], LARGEST, [label])
        for j, regular in enumerate(rrmse(run, [case], LARGEST, [label])):
            bounded = first if j == 0 else last
            remark = (
                f"The least favourable pair is {regular.value:.3f} ({regular.where}) against"
                f" {bounded.value:.3f} in Case 3."
            )
            yield minus(regular, bounded)._replace(remark=remark)


def biases_minus_the_mles(run: Evidence) -> Iterator[Entry]:
    for track in TRACKS.values():
        step, maximum = (
            rrmse(run, REGULAR_CASES, [50], [label], "AB")
            for label in (track.one_step, track.maximum)
        )
        yield from map(minus, step, maximum)


def _quoted(case: str, n: int, label: str, parameter: str, metric: str, value: str) -> Statement:
    return Statement(
        f"{case}/n{n}/{label}/{parameter}/{metric}",
        says=(
            f"The {metric} of {label} for {parameter} in {case_title(case)} at n = {n:,} is"
            f" {value}."
        ),
        test=lambda run: [run.in_both_runs(run.metric(case, n, label, parameter, metric))],
        relation="=",
        published=value,
        rounding=half_unit(value),
    )


_OFF_ONE = "the distance of the RRMSE from 1"
_OVER_START = "the ratio of their RMSEs on the same replicates, in every case and at every n"
_GAIN = "In Cases 1 and 2 at n = 50, the gain of AEE_CFE on the MLE reaches 2.5–2.7%."
_OUTPERFORMS = "The AEE consistently outperforms the two initial estimators."
QUOTED = [_quoted(*value) for value in _QUOTED_VALUES]
STATEMENTS = [
    *QUOTED,
    Statement(
        "initial_not_efficient",
        says="Neither the MME nor the CFE attains the Cramér–Rao bound.",
        reading="We read this as an RRMSE above 1 for every shape at n = 10,000.",
        test=lambda run: rrmse(run, CASES, LARGEST, TRACKS),
        relation=">",
        threshold="1",
    ),
    Statement(
        "C1/mle_level_from_500",
        says="In Case 1, both AEEs are at the MLE's level from n = 500 on.",
        value_is=_OFF_ONE,
        test=lambda run: off_the_mle(run, ["C1"], FROM_500),
        relation="<=",
        threshold=SAME_LEVEL,
    ),
    Statement(
        "C1/indistinguishable",
        says="In Case 1, both AEEs can hardly be told from the MLE at n = 10,000.",
        value_is=_OFF_ONE,
        test=lambda run: off_the_mle(run, ["C1"], LARGEST),
        relation="<=",
        threshold=INDISTINGUISHABLE,
    ),
    Statement(
        "C2/mle_level_from_500",
        says="In Case 2, both AEEs are at the MLE's level from n = 500 on.",
        value_is=_OFF_ONE,
        test=lambda run: off_the_mle(run, ["C2"], FROM_500),
        relation="<=",
        threshold=SAME_LEVEL,
    ),
    Statement(
        "C2/rrmse_ranges",
        says=(
            "In Case 2 at n = 10,000, the MME's RRMSE ranges upwards from m1 to m3, and the CFE's"
            " downwards."
        ),
        value_is="the step from one shape to the next, in that direction",
        test=steps_between_shapes,
        relation=">",
        threshold="0",
    ),
    Statement(
        "C2/AEE_CFE_earlier",
        says="In Case 2, AEE_CFE reaches the MLE's level slightly earlier than AEE_MME.",
        reading="We read this as AEE_CFE having the smaller RRMSE for every shape below n = 500.",
        value_is="the first RRMSE minus the second",
        test=lambda run: rrmse_gaps(run, ["C2"], BELOW_500, "AEE_CFE", "AEE_MME"),
        relation="<",
        threshold="0",
    ),
    Statement(
        "C3/mle_level_at_10000",
        says="In Case 3, both AEEs reach the MLE's level by n = 10,000.",
        value_is=_OFF_ONE,
        test=lambda run: off_the_mle(run, ["C3"], LARGEST),
        relation="<=",
        threshold=SAME_LEVEL,
    ),
    Statement(
        "C3/transient",
        says="In Case 3, AEE_MME has a notable transient at small n.",
        reading="We read this as an RRMSE above 1.05 for m2 at n = 50 and 100.",
        test=lambda run: [run.metric("C3", n, "AEE_MME", "m2", "RRMSE") for n in BELOW_500],
        relation=">",
        threshold="1.05",
    ),
    Statement(
        "C3/largest_bias",
        says="In Case 3 at n = 50, the MME has the largest AB for m1.",
        value_is="another estimator's AB minus that one",
        test=lambda run: other_biases_minus(run, "MME"),
        relation="<",
        threshold="0",
    ),
    Statement(
        "C3/smallest_bias",
        says="In Case 3 at n = 50, AEE_MME has the smallest AB for m1.",
        value_is="another estimator's AB minus that one",
        test=lambda run: other_biases_minus(run, "AEE_MME"),
        relation=">",
        threshold="0",
    ),
    Statement(
        "C3/larger_rrmse",
        says="At n = 10,000, the RRMSE of the initial estimators is larger in Case 3.",
        reading="We compare each shape with its namesake in Case 3, and Case 2's m3 with its m2.",
        value_is="Case 1 or 2 minus Case 3",
        test=regular_minus_case_3,
        relation="<",
        threshold="0",
    ),
    Statement(
        "AEE_CFE_below_one",
        says="At n = 50, the RRMSE of AEE_CFE is below 1 in Cases 1 and 2.",
        test=lambda run: rrmse(run, REGULAR_CASES, [50], ["AEE_CFE"]),
        relation="<",
        published="1",
    ),
    Statement(
        "C2/AEE_CFE_gain",
        says=_GAIN,
        reading="We read this as the most that it reaches, which it does in Case 2.",
        value_is="the largest gain there, in percent",
        test=lambda run: largest_gain(run, "C2"),
        relation="=",
        published="2.7",
        rounding=half_unit("2.7"),
    ),
    Statement(
        "C1/AEE_CFE_gain",
        says=_GAIN,
        reading="The range is then Case 2's, and Case 1 need only stay at or below it.",
        value_is="its largest gain, in percent",
        test=lambda run: largest_gain(run, "C1"),
        relation="<=",
        published="2.7",
        rounding=half_unit("2.7"),
    ),
    Statement(
        "gains_vanish",
        says="The AEEs' small-sample gains on the MLE vanish as n grows.",
        reading=(
            "We read this as an RRMSE within 0.01 of 1 at n = 10,000, for the estimators and shapes"
            " whose gains the paper names."
        ),
        value_is="the distance of the RRMSE from 1 at n = 10,000",
        test=remaining_gains,
        relation="<=",
        threshold=INDISTINGUISHABLE,
    ),
    Statement(
        "conclusion/same_rmse_as_mle",
        says="The AEE has essentially the MLE's RMSE in every configuration.",
        reading="It names no sample size, so we test every n that it simulates.",
        value_is=_OFF_ONE,
        test=lambda run: off_the_mle(run, CASES, SAMPLE_SIZES),
        relation="<=",
        threshold=SAME_LEVEL,
    ),
    Statement(
        "conclusion/beats_both_starts",
        says=_OUTPERFORMS,
        reading=(
            "We read this as each AEE having a smaller RMSE than both the MME and the CFE, in every"
            " setting of case, sample size and shape."
        ),
        value_is=_OVER_START,
        test=over_both_starts,
        relation="<",
        threshold="1",
    ),
    Statement(
        "conclusion/AEE_MME_beats_MME",
        says=_OUTPERFORMS,
        reading="This row tests the part that AEE_MME beats its own start.",
        value_is=_OVER_START,
        test=lambda run: rrmse(run, CASES, SAMPLE_SIZES, ["AEE_MME"], "RMSE_over_start"),
        relation="<",
        threshold="1",
    ),
    Statement(
        "conclusion/AEE_CFE_beats_CFE",
        says=_OUTPERFORMS,
        reading="This row tests the part that AEE_CFE beats its own start.",
        value_is=_OVER_START,
        test=lambda run: rrmse(run, CASES, SAMPLE_SIZES, ["AEE_CFE"], "RMSE_over_start"),
        relation="<",
        threshold="1",
    ),
    Statement(
        "step_less_biased",
        says="In Cases 1 and 2 at n = 50, do both AEEs have a smaller AB than the MLE?",
        is_ours=True,
        value_is="an AEE's AB minus the MLE's",
        test=biases_minus_the_mles,
        relation="<",
        threshold="0",
    ),
]
