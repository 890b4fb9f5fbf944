"""The rule that turns a comparison into a verdict."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import NormalDist
from typing import Literal, NamedTuple

FALSE_ALARM = 0.01  # the chance that a correct paper gets any `differs` from Monte Carlo error
REPRODUCED, DIFFERS, NOT_CHECKED = VERDICTS = ("reproduced", "differs", "not checked")
Relation = Literal["=", "<=", ">="]


class Entry(NamedTuple):
    value: float
    se: float = 0.0  # of the difference between the paper's run and this one
    where: str = ""


@dataclass(frozen=True)
class Check:
    """Every entry must stand in `relation` to `published`. With no entries it is not checked."""

    claim: str
    group: str
    published: str
    entries: Sequence[Entry] = ()
    rounding: float = 0.0
    relation: Relation = "="
    note: str = ""


def count_comparisons(checks: Sequence[Check]) -> int:
    return sum(entry.se > 0 for check in checks for entry in check.entries)


def multiplier(comparisons: int) -> float:
    """How many standard errors to allow: two-sided, with Bonferroni's correction."""
    return NormalDist().inv_cdf(1 - FALSE_ALARM / (2 * max(comparisons, 1)))


def judge(check: Check, allowed_errors: float) -> dict[str, object]:
    """The row of claims.csv. Of several values, it shows the furthest, failing ones first."""
    published = float(check.published or math.nan)

    def tolerance(entry: Entry) -> float:
        return check.rounding + allowed_errors * entry.se

    def gap(entry: Entry) -> float:
        above = entry.value - published
        return {"=": abs(above), "<=": above, ">=": -above}[check.relation]

    def fails(entry: Entry) -> bool:
        return not gap(entry) <= tolerance(entry) + 1e-12  # the edge of a digit, in binary

    failing = [entry for entry in check.entries if fails(entry)]
    worst = max(failing or check.entries, key=gap, default=Entry(math.nan, math.nan))
    standardised = check.relation == "=" and worst.se > 0
    # Rounding is uniform on ± `rounding`, which matters where the Monte Carlo error is tiny.
    spread = math.hypot(worst.se, check.rounding / math.sqrt(3))
    return {
        "claim": check.claim,
        "published": check.published,
        "reproduced": worst.value,
        "tolerance": tolerance(worst),
        "verdict": (DIFFERS if failing else REPRODUCED) if check.entries else NOT_CHECKED,
        "note": f"{check.note} {worst.where}".strip(),
        "group": check.group,
        "relation": check.relation,
        "z": (worst.value - published) / spread if standardised else math.nan,
    }
