"""A statement of the paper: what it says, how it is read, and the test."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import NamedTuple

from mnk.claims.evidence import Evidence, gather
from mnk.claims.paper import Published
from mnk.claims.verdicts import Check, Entry, Relation


class Statement(NamedTuple):
    name: str
    says: str
    reading: str
    test: Callable[[Evidence], Iterable[Entry]]
    must_be: tuple[Relation, str]
    rounding: float = 0.0
    own_table: Callable[[Published], Iterable[Entry]] | None = None  # the test, on printed numbers

    def check(self, evidence: Evidence) -> Check:
        relation, bound = self.must_be
        note = f"The paper says: {self.says}{self.reading}"
        check = Check(f"text/{self.name}", "statement", bound, (), self.rounding, relation, note)
        check = gather(check, lambda: list(self.test(evidence)))
        if self.own_table:
            return _own_table_first(check, self.own_table(evidence.published))
        return check


def _own_table_first(check: Check, printed: Iterable[Entry]) -> Check:
    """A statement about the paper's tables differs if those tables already contradict it."""
    worst = max(printed, key=lambda entry: entry.value, default=None)
    if worst is None or worst.value <= float(check.published) + check.rounding:
        return check
    ours = max((entry.value for entry in check.entries), default=None)
    this_run = "" if ours is None else f" This run's largest is {ours:.2g}."
    shown = worst._replace(where=f"Its own table has {worst.where}.{this_run}")
    return replace(check, entries=[shown])
