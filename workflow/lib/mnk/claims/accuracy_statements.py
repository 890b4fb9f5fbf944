"""What the paper's Sections 4.3 and 6 say about bias and RMSE.

The numbers in quotation marks are the paper's. Where it uses words, the reading is stated here.
"""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from mnk.claims.evidence import Evidence, distance, minus
from mnk.claims.paper import CASES, REGULAR_CASES, SAMPLE_SIZES, half_unit
from mnk.claims.statements import Statement
from mnk.claims.verdicts import Entry
from mnk.inference.methods import PAPER, TRACKS
from mnk.simulation.labels import case_title

SAME_LEVEL = "0.05"  # "the MLE level", "essentially the same RMSE"
INDISTINGUISHABLE = "0.01"
FROM_500, BELOW_500, LARGEST = SAMPLE_SIZES[2:], SAMPLE_SIZES[:2], SAMPLE_SIZES[-1:]
AEES = ("AEE_MME", "AEE_CFE")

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


def rrmse(
    run: Evidence, cases: Iterable[str], sizes: Sequence[int], labels: Sequence[str]
) -> list[Entry]:
    return [
        run.metric(case, n, label, f"m{j + 1}", "RRMSE")
        for case in cases
        for n in sizes
        for label in labels
        for j in range(len(CASES[case]["m"]))
    ]


def off_the_mle(run: Evidence, cases: Iterable[str], sizes: Sequence[int]) -> Iterator[Entry]:
    for entry in rrmse(run, cases, sizes, AEES):
        yield distance(entry, 1)._replace(where=f"{entry.where}, RRMSE {entry.value:.2f}")


def rrmse_gaps(
    run: Evidence, cases: Iterable[str], sizes: Sequence[int], first: str, second: str
) -> list[Entry]:
    pairs = zip(rrmse(run, cases, sizes, [first]), rrmse(run, cases, sizes, [second]), strict=True)
    return [minus(*pair) for pair in pairs]


def largest_gain(run: Evidence, case: str) -> list[Entry]:
    best = min(rrmse(run, [case], [50], ["AEE_CFE"]))
    return [Entry(100 * (1 - best.value), 100 * best.se)]


def remaining_gains(run: Evidence) -> list[Entry]:
    in_case_3 = run.metric("C3", 10_000, "AEE_MME", "m1", "RRMSE")
    return [distance(e, 1) for e in [*rrmse(run, REGULAR_CASES, LARGEST, ["AEE_CFE"]), in_case_3]]


def other_biases_minus(run: Evidence, own: str) -> list[Entry]:
    biases = {label: run.metric("C3", 50, label, "m1", "AB") for label in PAPER}
    return [minus(biases[label], biases[own]) for label in PAPER if label != own]


def regular_minus_case_3(run: Evidence) -> Iterator[Entry]:
    for case in REGULAR_CASES:
        for label in TRACKS:
            regular, bounded = (rrmse(run, [name], LARGEST, [label]) for name in (case, "C3"))
            yield minus(regular[0], bounded[0])
            yield minus(regular[-1], bounded[-1])


def _quoted(case: str, n: int, label: str, parameter: str, metric: str, value: str) -> Statement:
    return Statement(
        f"{case}/n{n}/{label}/{parameter}/{metric}",
        says=f"The {metric} of {label} for {parameter} in {case} at n = {n:,} is {value}.",
        reading="",
        test=lambda run: [run.metric(case, n, label, parameter, metric)],
        must_be=("=", value),
        rounding=half_unit(value),
    )


_LEVEL = f" (read as |RRMSE − 1| ≤ {SAME_LEVEL})."
STATEMENTS = [
    *(_quoted(*value) for value in _QUOTED),
    Statement(
        "C1/mle_level_from_500",
        says="In Case 1 both AEEs are at the MLE's level from n = 500 on",
        reading=_LEVEL,
        test=lambda run: off_the_mle(run, ["C1"], FROM_500),
        must_be=("<=", SAME_LEVEL),
    ),
    Statement(
        "C1/indistinguishable",
        says="In Case 1 both AEEs are nearly indistinguishable from the MLE at n = 10,000",
        reading=f" (read as |RRMSE − 1| ≤ {INDISTINGUISHABLE}).",
        test=lambda run: off_the_mle(run, ["C1"], LARGEST),
        must_be=("<=", INDISTINGUISHABLE),
    ),
    Statement(
        "C2/mle_level_from_500",
        says="In Case 2 both AEEs are at the MLE's level from n = 500 on",
        reading=_LEVEL,
        test=lambda run: off_the_mle(run, ["C2"], FROM_500),
        must_be=("<=", SAME_LEVEL),
    ),
    Statement(
        "C3/mle_level_at_10000",
        says="In Case 3 both AEEs reach the MLE's level by n = 10,000",
        reading=_LEVEL,
        test=lambda run: off_the_mle(run, ["C3"], LARGEST),
        must_be=("<=", SAME_LEVEL),
    ),
    Statement(
        "conclusion/same_rmse_as_mle",
        says="The AEE has essentially the MLE's RMSE in every configuration",
        reading=_LEVEL,
        test=lambda run: off_the_mle(run, CASES, SAMPLE_SIZES),
        must_be=("<=", SAME_LEVEL),
    ),
    *(
        Statement(
            f"{case}/AEE_CFE_gain",
            says="In Cases 1 and 2 the RMSE of AEE_CFE gets "
            "up to 2.5–2.7% below the MLE's at n = 50. ",
            reading=f"This is the largest gain in {case_title(case)}, in percent. "
            "Read as the largest "
            "over both cases, the sentence is decided by Case 2 alone.",
            test=partial(largest_gain, case=case),
            must_be=("=", "2.6"),
            rounding=0.1 + half_unit("2.5"),
        )
        for case in REGULAR_CASES
    ),
    Statement(
        "AEE_CFE_below_one",
        says="At n = 50 the RRMSE of AEE_CFE is below 1 in Cases 1 and 2.",
        reading="",
        test=lambda run: rrmse(run, REGULAR_CASES, [50], ["AEE_CFE"]),
        must_be=("<=", "1"),
    ),
    Statement(
        "gains_vanish",
        says="Those small-sample gains vanish as n grows",
        reading=f" (read as |RRMSE − 1| ≤ {INDISTINGUISHABLE} at n = 10,000).",
        test=remaining_gains,
        must_be=("<=", INDISTINGUISHABLE),
    ),
    Statement(
        "C3/largest_bias",
        says="In Case 3 at n = 50, MME has the largest AB for m1",
        reading=" (each other AB minus its).",
        test=lambda run: other_biases_minus(run, "MME"),
        must_be=("<=", "0"),
    ),
    Statement(
        "C3/smallest_bias",
        says="In Case 3 at n = 50, AEE_MME has the smallest AB for m1",
        reading=" (each other AB minus its).",
        test=lambda run: other_biases_minus(run, "AEE_MME"),
        must_be=(">=", "0"),
    ),
    Statement(
        "C2/AEE_CFE_earlier",
        says="In Case 2 AEE_CFE comes down to the MLE before AEE_MME",
        reading=" (RRMSE gap below n = 500).",
        test=lambda run: rrmse_gaps(run, ["C2"], BELOW_500, "AEE_CFE", "AEE_MME"),
        must_be=("<=", "0"),
    ),
    Statement(
        "C3/larger_rrmse",
        says="At n = 10,000 the initial estimators' RRMSE is larger in Case 3,",
        reading=" for the first and last shapes, which the paper quotes "
        "(Case 1 or 2 minus Case 3).",
        test=regular_minus_case_3,
        must_be=("<=", "0"),
    ),
    Statement(
        "conclusion/AEE_MME_beats_MME",
        says="AEE_MME consistently beats the MME",
        reading=" (its RRMSE minus the MME's).",
        test=lambda run: rrmse_gaps(run, CASES, SAMPLE_SIZES, "AEE_MME", "MME"),
        must_be=("<=", "0"),
    ),
    Statement(
        "conclusion/AEE_CFE_beats_CFE",
        says="AEE_CFE consistently beats the CFE",
        reading=" (its RRMSE minus the CFE's).",
        test=lambda run: rrmse_gaps(run, CASES, SAMPLE_SIZES, "AEE_CFE", "CFE"),
        must_be=("<=", "0"),
    ),
]
