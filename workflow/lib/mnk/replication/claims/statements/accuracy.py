"""What the paper's abstract and Sections 1, 4.3 and 6 say about bias and RMSE.

RRMSE is the RMSE over that of the MLE from the same start, and AB the absolute bias.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from mnk.inference.methods import PAPER, TRACKS
from mnk.replication.claims.evidence import Evidence, distance, minus
from mnk.replication.claims.statements.statement import Finding, Narrower, Statement, Weight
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


def _by_rule_for_the_bound(run: Evidence) -> str:
    ours, clipped = (
        run.outcomes(population=name, quantity="m2").value.item()
        for name in ("C3", "C3 with clipped increments")
    )
    return (
        " In Case 3 at n = 50, letting m2 rise with m1 when an estimate is moved to the bound takes"
        f" AEE_MME's RRMSE for m2 from {ours:.2f} to {clipped:.2f}."
    )


def off_the_mle_anywhere(run: Evidence) -> Iterator[Entry]:
    """With how long the worst gap lasts, and the gap away from the bound."""
    entries, limit = rrmse(run, CASES, SAMPLE_SIZES, AEES), 1 + float(SAME_LEVEL)
    worst, regular = max(entries), max(rrmse(run, REGULAR_CASES, SAMPLE_SIZES, AEES))
    from_the_cfe = max(rrmse(run, CASES, SAMPLE_SIZES, ["AEE_CFE"]))
    remark = ""
    if worst.value > limit:
        by_size = {n: max(rrmse(run, CASES, [n], AEES)).value for n in SAMPLE_SIZES}
        last = max(n for n, value in by_size.items() if value > limit)
        remark = (
            f"At worst, an AEE's RMSE is {worst.value - 1:.0%} above the MLE's ({worst.where}). The"
            f" gap lasts to n = {last:,}, where it still reaches {by_size[last] - 1:.0%}. In Cases"
            f" 1 and 2, which lie away from the bound on m1, it is at most {regular.value - 1:.0%}."
            f" For AEE_CFE it is at most {from_the_cfe.value - 1:.0%} in all three."
        ) + _by_rule_for_the_bound(run)
    return (distance(entry, 1)._replace(remark=remark) for entry in entries)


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
    middle, last = (run.metric(case, 10_000, "CFE", "m2", "RRMSE") for case in ("C2", "C3"))
    left_out = (
        f"The test leaves out m2 of Case 2, where the CFE's RRMSE is {middle.value:.3f}, against"
        f" {last.value:.3f} for m2 of Case 3."
    )
    for case in REGULAR_CASES:
        for label in TRACKS:
            regular, bounded = (rrmse(run, [name], LARGEST, [label]) for name in (case, "C3"))
            yield minus(regular[0], bounded[0])._replace(remark=left_out)
            yield minus(regular[-1], bounded[-1])._replace(remark=left_out)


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
_ONE_STEP = Finding(
    Weight.QUALIFIER,
    "The AEE does not match the MLE, or beat both starts, in every setting",
    "The theory promises the MLE's accuracy only in large samples, and is not touched."
    " Section 4 of the paper does disclose a transient of AEE_MME at small n in Case 3,"
    " but the abstract and the conclusion leave it out. The text quotes no value for the worst"
    " gaps, which lie in Case 3. They depend on how an estimate is moved to the bound on m1, which"
    " the paper leaves open. We raise m1 and leave m2 where it is, because that gives its Table 6.",
)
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
        reading="We read this for the first and last shapes, whose values it quotes.",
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
        reading=(
            "We read this widely, as an RMSE within 5% of the MLE's at every n that it simulates."
        ),
        narrower=Narrower(
            ("C1/mle_level_from_500", "C2/mle_level_from_500", "C3/mle_level_at_10000"),
            "If the paper means only that each case reaches that level in large samples, it holds.",
        ),
        value_is=_OFF_ONE,
        test=off_the_mle_anywhere,
        relation="<=",
        threshold=SAME_LEVEL,
        finding=_ONE_STEP,
    ),
    Statement(
        "conclusion/beats_both_starts",
        says=_OUTPERFORMS,
        reading=(
            "We read this as each AEE having a smaller RMSE than both the MME and the CFE, in every"
            " setting of case, sample size and shape."
        ),
        narrower=Narrower(
            ("conclusion/AEE_MME_beats_MME", "conclusion/AEE_CFE_beats_CFE"),
            "Each AEE does beat its own start in every setting of the three cases, so a narrower"
            " reading holds.",
        ),
        value_is=_OVER_START,
        test=over_both_starts,
        relation="<",
        threshold="1",
        finding=_ONE_STEP,
    ),
    Statement(
        "conclusion/AEE_MME_beats_MME",
        says=_OUTPERFORMS,
        reading="A narrow reading asks only that AEE_MME beat its own start.",
        value_is=_OVER_START,
        test=lambda run: rrmse(run, CASES, SAMPLE_SIZES, ["AEE_MME"], "RMSE_over_start"),
        relation="<",
        threshold="1",
    ),
    Statement(
        "conclusion/AEE_CFE_beats_CFE",
        says=_OUTPERFORMS,
        reading="A narrow reading asks only that AEE_CFE beat its own start.",
        value_is=_OVER_START,
        test=lambda run: rrmse(run, CASES, SAMPLE_SIZES, ["AEE_CFE"], "RMSE_over_start"),
        relation="<",
        threshold="1",
    ),
]
