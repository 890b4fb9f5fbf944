"""A statement of the paper: what it says, how it is read, and the test."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from enum import IntEnum, auto
from typing import NamedTuple

from mnk.replication.claims.evidence import Evidence, gather
from mnk.replication.claims.verdicts import (
    CROSS_CHECKED,
    REBUILT,
    SIMULATION,
    Check,
    Entry,
    Relation,
)
from mnk.replication.paper import Published


class Weight(IntEnum):
    """What a statement's failure would change, from the most to the least."""

    CONCLUSION = auto()  # the choice of estimator that the paper recommends
    METHOD = auto()  # what somebody who follows the text computes
    QUALIFIER = auto()  # how widely a true result applies
    SLIP = auto()  # no conclusion


class Finding(NamedTuple):
    """What the report says if the statement differs. It must hold whenever that is so.

    Statements that share a finding are reported together.
    """

    weight: Weight
    title: str
    matters: str
    advice: str = ""  # for a user of the method, in plain words; it goes on the first screen
    figure: str = ""  # the name of a figure that shows it


class Narrower(NamedTuple):
    """A kinder reading of a statement, which other statements test."""

    names: tuple[str, ...]
    holds: str  # what the report adds if the statement differs, and all of those are reproduced


class Statement(NamedTuple):
    name: str
    says: str  # the paper's sentence, in this project's words
    test: Callable[[Evidence], Iterable[Entry]]
    relation: Relation
    reading: str = ""
    value_is: str = ""  # what the test returns, where the sentence does not say
    published: str = ""  # the target, where the paper prints it
    threshold: str = ""  # the target, where it is this project's
    rounding: float = 0.0
    unit: str = ""
    own_table: Callable[[Published], Iterable[Entry]] | None = None  # the test, on printed numbers
    part: str = SIMULATION
    basis: str = REBUILT
    finding: Finding | None = None
    lead: str = ""  # how a finding introduces the result, in place of `says` and `reading`
    narrower: Narrower | None = None

    @property
    def claim(self) -> str:
        return f"text/{self.name}"

    @property
    def meaning(self) -> str:
        return f"The value is {self.value_is}." if self.value_is else ""

    @property
    def preamble(self) -> str:
        """How its note starts. The rest is what the run found."""
        return " ".join(filter(None, [f"The paper says: {self.says}", self.reading, self.meaning]))

    def check(self, run: Evidence) -> Check:
        check = Check(
            claim=self.claim,
            group="statement",
            part=self.part,
            basis=self.basis,
            published=self.published,
            threshold=self.threshold,
            relation=self.relation,
            rounding=self.rounding,
            note=self.preamble,
        )
        check = gather(check, lambda: self.test(run))
        return (
            _own_table_first(check, self.own_table(run.published), self.unit)
            if self.own_table
            else check
        )


def _own_table_first(check: Check, printed: Iterable[Entry], unit: str) -> Check:
    """A statement about the paper's tables differs if those tables already contradict it."""
    worst = max(printed, key=check.gap, default=None)
    if worst is None:
        return check
    if not check.fails(worst, 0):
        agreement = f"The paper's own tables agree, with {worst.where} at most."
        return replace(check, found=f"{check.found} {agreement}".strip())
    found = f"{check.found} The paper's own tables have {worst.where}.".strip()
    if check.entries:
        largest = max(check.entries, key=check.gap).value
        found += f" In this run the largest gap is {largest:.2g}{unit}."
    return replace(check, found=found, entries=(), contradicted=True, basis=CROSS_CHECKED)


def span(values: Iterable[float], digits: int = 0) -> str:
    """'3 to 5', or '3' where all round to that."""
    ordered = sorted(values)
    return " to ".join(dict.fromkeys(f"{end:.{digits}f}" for end in (ordered[0], ordered[-1])))
