"""A statement of the paper: what it says, how it is read, and the test."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from mnk.replication.claims.evidence import Evidence, gather
from mnk.replication.claims.verdicts import (
    CROSS_CHECKED,
    OWN_QUESTIONS,
    QUESTION,
    REBUILT,
    SIMULATION,
    STATEMENT,
    Check,
    Entry,
    Relation,
)
from mnk.replication.paper import Published


class Statement(NamedTuple):
    """Each is tested over all that its words cover. What they do not assert is a question."""

    name: str
    says: str  # the paper's sentence, in this project's words; or the question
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
    is_ours: bool = False  # a question that the paper does not raise; `reproduced` means yes

    @property
    def claim(self) -> str:
        return f"text/{self.name}"

    def check(self, run: Evidence) -> Check:
        source = "Our own question, and no claim of the paper" if self.is_ours else "The paper says"
        meaning = f"The value is {self.value_is}." if self.value_is else ""
        check = Check(
            claim=self.claim,
            group=STATEMENT,
            part=self.part,
            basis=self.basis,
            published=self.published,
            threshold=self.threshold,
            relation=self.relation,
            rounding=self.rounding,
            note=" ".join(filter(None, [f"{source}: {self.says}", self.reading, meaning])),
        )
        if self.is_ours:
            check = replace(check, group=QUESTION, part=OWN_QUESTIONS, family=OWN_QUESTIONS)
        check = gather(check, lambda: self.test(run))
        if self.own_table:
            return _own_table_first(check, self.own_table(run.published), self.unit)
        return check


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
