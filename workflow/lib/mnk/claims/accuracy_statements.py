"""What the paper's Sections 4.3 and 6 say about bias and RMSE.

The numbers in quotation marks are the paper's. Where it uses words, the reading is stated here.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from mnk.claims.evidence import Evidence, distance, minus, statement
from mnk.claims.paper import CASES, REGULAR_CASES, SAMPLE_SIZES, half_unit
from mnk.claims.verdicts import Check, Entry, Relation
from mnk.study.labels import PAPER, TRACKS, case_title

SAME_LEVEL = "0.05"  # "the MLE level", "essentially the same RMSE"
INDISTINGUISHABLE = "0.01"
_ONE_STEP = ("AEE_MME", "AEE_CFE")

_QUOTED = [  # case, n, estimator, parameter, metric, the paper's value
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


def _rrmse(
    evidence: Evidence, cases: Iterable[str], sizes: Sequence[int], labels: Sequence[str]
) -> list[Entry]:
    return [
        evidence.metric(case, n, label, f"m{j + 1}", "RRMSE")
        for case in cases
        for n in sizes
        for label in labels
        for j in range(len(CASES[case]["m"]))
    ]


def _quoted_values(evidence: Evidence) -> Iterator[Check]:
    for case, n, label, parameter, metric, value in _QUOTED:
        yield statement(
            f"{case}/n{n}/{label}/{parameter}/{metric}",
            f"The {metric} of {label} for {parameter} in {case} at n = {n:,} is {value}.",
            "=",
            value,
            partial(lambda *key: [evidence.metric(*key)], case, n, label, parameter, metric),
            half_unit(value),
        )


def _level_statements(evidence: Evidence) -> Iterator[Check]:
    def off_the_mle(cases: Sequence[str], sizes: Sequence[int]) -> list[Entry]:
        return [
            distance(entry, 1)._replace(where=f"{entry.where}, RRMSE {entry.value:.2f}")
            for entry in _rrmse(evidence, cases, sizes, _ONE_STEP)
        ]

    from_500, largest = SAMPLE_SIZES[2:], SAMPLE_SIZES[-1:]
    for name, note, bound, cases, sizes in [
        ("C1/mle_level_from_500", "In Case 1 both AEEs are at the MLE's level from n = 500 on",
         SAME_LEVEL, ["C1"], from_500),
        ("C1/indistinguishable", "In Case 1 both AEEs are nearly indistinguishable from the MLE "
         "at n = 10,000", INDISTINGUISHABLE, ["C1"], largest),
        ("C2/mle_level_from_500", "In Case 2 both AEEs are at the MLE's level from n = 500 on",
         SAME_LEVEL, ["C2"], from_500),
        ("C3/mle_level_at_10000", "In Case 3 both AEEs reach the MLE's level by n = 10,000",
         SAME_LEVEL, ["C3"], largest),
        ("conclusion/same_rmse_as_mle", "The AEE has essentially the MLE's RMSE in every "
         "configuration", SAME_LEVEL, list(CASES), SAMPLE_SIZES),
    ]:  # fmt: skip
        reading = f"{note} (read as |RRMSE − 1| ≤ {bound})."
        yield statement(name, reading, "<=", bound, partial(off_the_mle, cases, sizes))


def _small_sample_statements(evidence: Evidence) -> Iterator[Check]:
    def largest_gain(case: str) -> list[Entry]:
        best = min(_rrmse(evidence, [case], [50], ["AEE_CFE"]))
        return [Entry(100 * (1 - best.value), 100 * best.se)]

    for case in REGULAR_CASES:
        yield statement(
            f"{case}/AEE_CFE_gain",
            "In Cases 1 and 2 the RMSE of AEE_CFE gets up to 2.5–2.7% below the MLE's at n = 50. "
            f"This is the largest gain in {case_title(case)}, in percent. Read as the largest "
            "over both cases, the sentence is decided by Case 2 alone.",
            "=",
            "2.6",
            partial(largest_gain, case),
            0.1 + half_unit("2.5"),
        )
    yield statement(
        "AEE_CFE_below_one",
        "At n = 50 the RRMSE of AEE_CFE is below 1 in Cases 1 and 2.",
        "<=",
        "1",
        lambda: _rrmse(evidence, REGULAR_CASES, [50], ["AEE_CFE"]),
    )

    yield statement(
        "gains_vanish",
        "Those small-sample gains vanish as n grows (read as |RRMSE − 1| ≤ "
        f"{INDISTINGUISHABLE} at n = 10,000).",
        "<=",
        INDISTINGUISHABLE,
        lambda: (
            distance(entry, 1)
            for entry in [
                *_rrmse(evidence, REGULAR_CASES, SAMPLE_SIZES[-1:], ["AEE_CFE"]),
                evidence.metric("C3", SAMPLE_SIZES[-1], "AEE_MME", "m1", "RRMSE"),
            ]
        ),
    )

    def bias(label: str) -> Entry:
        return evidence.metric("C3", 50, label, "m1", "AB")

    extremes: list[tuple[str, str, Relation]] = [
        ("MME", "largest", "<="),
        ("AEE_MME", "smallest", ">="),
    ]
    for label, extreme, relation in extremes:
        yield statement(
            f"C3/{extreme}_bias",
            f"In Case 3 at n = 50, {label} has the {extreme} AB for m1 (each other AB minus its).",
            relation,
            "0",
            partial(lambda own: [minus(bias(e), bias(own)) for e in PAPER if e != own], label),
        )


def _orderings(evidence: Evidence) -> Iterator[Check]:
    def gaps(cases: Iterable[str], sizes: Sequence[int], first: str, second: str) -> list[Entry]:
        return [*map(minus, *(_rrmse(evidence, cases, sizes, [e]) for e in (first, second)))]

    yield statement(
        "C2/AEE_CFE_earlier",
        "In Case 2 AEE_CFE comes down to the MLE before AEE_MME (RRMSE gap below n = 500).",
        "<=",
        "0",
        lambda: gaps(["C2"], SAMPLE_SIZES[:2], "AEE_CFE", "AEE_MME"),
    )

    def first_and_last(case: str, label: str) -> list[Entry]:
        entries = _rrmse(evidence, [case], SAMPLE_SIZES[-1:], [label])
        return [entries[0], entries[-1]]

    yield statement(
        "C3/larger_rrmse",
        "At n = 10,000 the initial estimators' RRMSE is larger in Case 3, for the first and last "
        "shapes, which the paper quotes (Case 1 or 2 minus Case 3).",
        "<=",
        "0",
        lambda: (
            gap
            for case in REGULAR_CASES
            for label in TRACKS
            for gap in map(minus, first_and_last(case, label), first_and_last("C3", label))
        ),
    )
    for start, one_step, _ in TRACKS.values():
        yield statement(
            f"conclusion/{one_step}_beats_{start}",
            f"{one_step} consistently beats the {start} (its RRMSE minus the {start}'s).",
            "<=",
            "0",
            partial(gaps, CASES, SAMPLE_SIZES, one_step, start),
        )


def accuracy_statements(evidence: Evidence) -> Iterator[Check]:
    yield from _quoted_values(evidence)
    yield from _level_statements(evidence)
    yield from _small_sample_statements(evidence)
    yield from _orderings(evidence)
