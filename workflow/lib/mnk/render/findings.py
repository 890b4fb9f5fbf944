"""What differs from the paper, as findings that each rest on one or more rows of claims.csv."""

import re
from typing import Any, NamedTuple

import pandas as pd

from mnk.claims import paper
from mnk.claims.checks import STATEMENTS
from mnk.claims.statements.statement import Finding, Statement, Weight
from mnk.claims.verdicts import DIFFERS, REAL_DATA
from mnk.render.markup import count

_STATEMENTS = {statement.claim: statement for statement in STATEMENTS}
_UNFORESEEN = Finding(Weight.METHOD, "A statement does not hold in this run", "")
_RELATIONS = {"<=": "at most", ">=": "at least", "<": "below", ">": "above"}
_KEEPS_ITS_CAPITAL = re.compile(r"[A-Z]{2}|(Table|Case|Figure|Section|Theorem|Lemma|Nakagami)")


class Tested(NamedTuple):
    """A statement of the paper, how it was read, and what the run found."""

    row: Any
    says: str
    reading: str  # with its threshold; empty where the statement speaks for itself
    found: str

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


def statements(claims: pd.DataFrame) -> list[Tested]:
    rows = claims[claims.group == "statement"].itertuples()
    return [
        Tested(row, _STATEMENTS[row.claim].says, _reading(_STATEMENTS[row.claim]), row.found)
        for row in rows
    ]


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
        """For each statement, what the paper says and what was found; then why it matters."""
        told: list[str] = []
        said: list[str] = []
        for tested in self.statements:
            opening = "It also says that" if said else "The paper says that"
            says = "" if tested.says in said else f"{opening} {tested.clause}"
            told.append(" ".join(filter(None, [says, tested.reading, tested.found])))
            said.append(tested.says)
        return list(filter(None, [*told, self.finding.matters]))


def findings(claims: pd.DataFrame) -> list[Reported]:
    """By consequence. A wrong formula or number comes first, and a slip of wording last."""
    differing, reported = claims[claims.verdict == DIFFERS], []
    numbers = differing[differing.group != "statement"]
    for table, rows in numbers.groupby(numbers.claim.str.split("/").str[0], sort=False):
        places = {"theory": "the theory", "contrast": "Case 3"}
        place = places.get(table) or paper.table_title(table)
        title = f"The check fails for {count(len(rows), 'result')} in {place}"
        reported.append(Reported(_UNFORESEEN._replace(title=title), list(rows.itertuples()), []))

    def rank(tested: Tested) -> tuple[Weight, bool]:
        return finding_of(tested.row.claim).weight, tested.row.part != REAL_DATA

    shared: dict[Finding, list[Tested]] = {}
    for tested in sorted(statements(differing), key=rank):
        shared.setdefault(finding_of(tested.row.claim), []).append(tested)
    for finding, its in shared.items():
        reported.append(Reported(finding, [tested.row for tested in its], its))
    return reported
