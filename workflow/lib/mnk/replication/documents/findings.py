"""What differs from the paper, as findings that each rest on one or more rows of claims.csv."""

import re
from itertools import cycle
from typing import Any, NamedTuple

import pandas as pd

from mnk.replication import paper
from mnk.replication.claims.checks import STATEMENTS
from mnk.replication.claims.recovered import OWN_TABLES
from mnk.replication.claims.statements.statement import Finding, Statement, Weight
from mnk.replication.claims.verdicts import DIFFERS, REAL_DATA, REPRODUCED
from mnk.replication.documents.markup import count

_STATEMENTS = {statement.claim: statement for statement in STATEMENTS}
_UNFORESEEN = Finding(Weight.METHOD, "A statement does not hold in this run", "")
_OPENINGS = (
    "The paper says that",
    "The paper also says that",
)
_RELATIONS = {"<=": "at most", ">=": "at least", "<": "below", ">": "above"}
_KEEPS_ITS_CAPITAL = re.compile(r"[A-Z]{2}|(Table|Case|Figure|Section|Theorem|Lemma|Nakagami)")


class Tested(NamedTuple):
    """A statement of the paper, how it was read, and what the run found."""

    row: Any
    says: str
    reading: str  # with its threshold; empty where the statement speaks for itself
    found: str
    lead: str = ""  # stands for the statement and its reading in a finding
    otherwise: str = ""  # a narrower reading, on which a statement that differs does hold

    @property
    def outcome(self) -> str:
        """For the table of readings. The evidence for any other verdict is in the text."""
        if self.row.verdict != REPRODUCED:
            return self.otherwise
        statement = _STATEMENTS[self.row.claim]
        is_yes_or_no = self.row.reproduced in (0, 1)
        needs_its_meaning = statement.reading and self.found and not is_yes_or_no
        return f"{statement.meaning} {self.found}".strip() if needs_its_meaning else self.found

    @property
    def clause(self) -> str:
        """The statement, fit to follow "The paper says that"."""
        if _KEEPS_ITS_CAPITAL.match(self.says):
            return self.says
        return self.says[0].lower() + self.says[1:]


def _reading(statement: Statement) -> str:
    """Where none is written, the threshold itself, unless the test only orders two values."""
    is_plain = statement.relation == "=" or statement.threshold in ("", "0", "1")
    if statement.reading or is_plain:
        return statement.reading
    value, relation = statement.value_is or "the value", _RELATIONS[statement.relation]
    return f"We require {value} to be {relation} {statement.threshold}."


def statements(claims: pd.DataFrame, verdict: str | None = None) -> list[Tested]:
    """All of them, or those with one verdict."""
    rows = list(claims[claims.group == "statement"].itertuples())
    holding = {_STATEMENTS[row.claim].name for row in rows if row.verdict == REPRODUCED}

    def tested(row: Any) -> Tested:
        statement, otherwise = _STATEMENTS[row.claim], ""
        narrower = statement.narrower
        if row.verdict == DIFFERS and narrower and holding.issuperset(narrower.names):
            otherwise = narrower.holds
        return Tested(
            row, statement.says, _reading(statement), row.found, statement.lead, otherwise
        )

    return [tested(row) for row in rows if verdict in (None, row.verdict)]


def finding_of(claim: str) -> Finding:
    return _STATEMENTS[claim].finding or _UNFORESEEN


class Reported(NamedTuple):
    """A finding, with those of its rows that differ in this run."""

    finding: Finding  # its `matters` is empty where no text foresaw it, so that the rows must speak
    rows: list[Any]
    statements: list[Tested]

    @property
    def is_slip(self) -> bool:
        return self.finding.weight == Weight.SLIP

    @property
    def paragraphs(self) -> list[str]:
        """What the paper says and what was found. Several statements follow what unites them."""
        told = [
            " ".join(
                filter(
                    None,
                    [
                        one.lead or f"{opening} {one.clause} {one.reading}".strip(),
                        one.found,
                        one.otherwise,
                    ],
                )
            )
            for opening, one in zip(cycle(_OPENINGS), self.statements, strict=False)
        ]
        matters = [self.finding.matters] if self.finding.matters else []
        return matters + told if len(told) > 1 else told + matters


def findings(claims: pd.DataFrame) -> list[Reported]:
    """By consequence. A wrong formula or number comes first, and a slip last.

    A user's own printed table is no part of the paper, so it gives no finding.
    """
    differing, reported = claims[(claims.verdict == DIFFERS) & (claims.part != OWN_TABLES)], []
    numbers = differing[differing.group != "statement"]
    for table, rows in numbers.groupby(numbers.claim.str.split("/").str[0], sort=False):
        places = {"theory": "the theory", "contrast": "Case 3"}
        place = places.get(table) or paper.table_title(table)
        title = f"The check fails for {count(len(rows), 'result')} in {place}"
        reported.append(Reported(_UNFORESEEN._replace(title=title), list(rows.itertuples()), []))

    def rank(tested: Tested) -> tuple[Weight, bool]:
        return finding_of(tested.row.claim).weight, tested.row.part != REAL_DATA

    shared: dict[Finding, list[Tested]] = {}
    for tested in sorted(statements(claims, DIFFERS), key=rank):
        shared.setdefault(finding_of(tested.row.claim), []).append(tested)
    for finding, its in shared.items():
        reported.append(Reported(finding, [tested.row for tested in its], its))
    return reported
