"""The three verdicts and the findings, in words. Every document takes them from here."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from mnk.claims import paper
from mnk.claims.checks import STATEMENTS
from mnk.claims.recovered import OWN_TABLES
from mnk.claims.statements.statement import Finding, Weight
from mnk.claims.verdicts import (
    BASES,
    DIFFERS,
    NOT_CHECKED,
    REAL_DATA,
    REBUILT,
    REPRODUCED,
    SIMULATION,
    THEORY,
)

_STATEMENTS = {statement.claim: statement for statement in STATEMENTS}
_UNFORESEEN = Finding(Weight.METHOD, "A statement does not hold in this run", "")


def count(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


def _in_words(number: int) -> str:
    """For the start of a sentence."""
    words = ["One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"]
    return words[number - 1] if number <= len(words) else str(number)


def _theory(rows: pd.DataFrame) -> str:
    if wrong := int((rows.verdict == DIFFERS).sum()):
        return f"The check fails for {wrong} of its {len(rows)} results."
    return f"All {len(rows)} results checked hold. The proofs were not checked."


def _finding(claim: str) -> Finding:
    return _STATEMENTS[claim].finding or _UNFORESEEN


def _wording(rows: pd.DataFrame) -> str:
    """A statement that is wrong as it stands is counted apart from one that goes too far."""
    differing = rows.claim[(rows.group == "statement") & (rows.verdict == DIFFERS)]
    wrong = sum(_finding(claim).weight in (Weight.METHOD, Weight.SLIP) for claim in differing)
    too_wide, clauses = len(differing) - wrong, []
    if wrong:
        clauses.append((wrong, f"{'does' if wrong == 1 else 'do'} not hold as worded"))
    if too_wide:
        clauses.append((too_wide, f"{'needs' if too_wide == 1 else 'need'} a qualification"))
    if not clauses:
        return ""
    (number, what), *others = clauses
    rest = "".join(f", and {_in_words(more).lower()} {how}" for more, how in others)
    return f" {_in_words(number)} statement{'s' * (number != 1)} {what}{rest}."


def _simulation(rows: pd.DataFrame) -> str:
    numbers = rows[(rows.relation == "=") & (rows.published != "")]
    if (numbers.verdict == DIFFERS).any():
        return "Some of its numbers do not replicate."
    if (numbers.verdict == NOT_CHECKED).all():
        return "This run checks none of its numbers."
    if (numbers.verdict == NOT_CHECKED).any():
        return "This run checks only some of its numbers, and those replicate."
    return "Its numbers replicate."


def _real_data(rows: pd.DataFrame, dataset_read: bool) -> str:
    numbers = rows[~rows.group.isin(["statement", "search"])]
    tables = numbers[numbers.basis == REBUILT].claim.str.partition("/")
    rebuilt = sorted({paper.table_title(name) for name in tables.get(0, [])})
    if not rebuilt:
        why = (
            "the authors’ sample was not identified" if dataset_read else "the dataset was not read"
        )
        verdict = f"Its tables were not rebuilt, because {why}."
    elif len(rebuilt) == len(paper.CELLS):
        verdict = "Both tables were rebuilt from the dataset."
    else:
        verdict = f"Only {rebuilt[0]} was rebuilt from the dataset."
    wrong = int((numbers.verdict == DIFFERS).sum())
    return verdict + (f" The check fails for {count(wrong, 'printed number')}." if wrong else "")


def verdicts(claims: pd.DataFrame, dataset_read: bool) -> dict[str, str]:
    theory, simulation, real = (
        claims[claims.part == part] for part in (THEORY, SIMULATION, REAL_DATA)
    )
    return {
        "Theory": _theory(theory),
        "Simulation": _simulation(simulation) + _wording(simulation),
        "Real data": _real_data(real, dataset_read) + _wording(real),
    }


class Kind(NamedTuple):
    """Claims that are counted together."""

    title: str
    rows: pd.DataFrame

    @property
    def by_basis(self) -> dict[str, str]:
        """How many hold of those checked, on each basis. These are never added up."""
        verdicts = {basis: self.rows.verdict[self.rows.basis == basis] for basis in BASES}
        return {
            basis: f"{(found == REPRODUCED).sum()} of {len(found)}" if len(found) else ""
            for basis, found in verdicts.items()
        }

    @property
    def unchecked(self) -> int:
        return int((self.rows.verdict == NOT_CHECKED).sum())


def kinds(claims: pd.DataFrame) -> list[Kind]:
    group, zero = claims.group, claims.zero_in_theory == "yes"
    simulation = claims.part == SIMULATION
    real = claims.part == REAL_DATA
    words = group == "statement"
    chosen = {
        "Theory: equations, theorems and lemmas": claims.part == THEORY,
        "Simulation: cells of Tables 2–7": group.isin(["theory", "empirical"]) & ~zero,
        "Simulation: cells that are zero in theory": zero,
        "Simulation: AEE minus MLE in Case 3": group == "contrast",
        "Simulation: statements": simulation & words,
        "Real data: cells of Tables 8 and 9": real & ~words & (group != "search"),
        "Real data: statements": real & words,
        "Real data: searches for the sample": real & (group == "search"),
        "Other printed tables": claims.part == OWN_TABLES,
    }
    return [Kind(title, claims[rows]) for title, rows in chosen.items() if rows.any()]


class Reported(NamedTuple):
    title: str
    rows: list[Any]
    says: str = ""
    reading: str = ""
    found: str = ""
    matters: str = ""  # empty where no text foresaw the finding, so that the rows must speak


def described(row: Any) -> Reported:
    """A statement's row, with its note taken apart."""
    statement, finding = _STATEMENTS[row.claim], _finding(row.claim)
    found = row.note.removeprefix(statement.preamble).strip()
    reading = statement.reading.replace("Read as", "As", 1)  # it follows the label "Our reading"
    return Reported(finding.title, [row], statement.says, reading, found, finding.matters)


def findings(claims: pd.DataFrame) -> list[Reported]:
    """By consequence. A wrong formula or number comes first, and a slip of wording last."""
    differing, reported = claims[claims.verdict == DIFFERS], []
    numbers = differing[differing.group != "statement"]
    for table, rows in numbers.groupby(numbers.claim.str.split("/").str[0], sort=False):
        place = {"theory": "the theory", "contrast": "Case 3"}.get(table) or paper.table_title(
            table
        )
        title = f"The check fails for {count(len(rows), 'result')} in {place}"
        reported.append(Reported(title, list(rows.itertuples())))

    def rank(row: Any) -> tuple[Weight, bool]:
        return _finding(row.claim).weight, row.part != REAL_DATA

    statements = differing[differing.group == "statement"].itertuples()
    return [*reported, *map(described, sorted(statements, key=rank))]


def searches(claims: pd.DataFrame) -> dict[str, str]:
    """What came of each search, by the table that it was for."""
    found = {}
    for row in claims[claims.group == "search"].itertuples():
        cell = row.claim.removeprefix("search/")
        found[paper.table_title(f"detail_{cell}") if row.part == REAL_DATA else f"Cell {cell}"] = (
            row.note
        )
    return found


def caveats(
    config: Mapping[str, Any], unavailable: list[str], advice: str, unknown: int = 0
) -> dict[str, str]:
    found = {}
    if unknown:
        found["origin"] = (
            f"The origin of {count(unknown, 'shard')} of replicates is unknown: they were stored"
            " without a record, as by release 1.0. They have these settings, and their first"
            " replicates are what this code draws. To draw them again, run: snakemake --forcerun"
            " simulate"
        )
    if config["replications"] < paper.REPLICATIONS or config["bootstrap"] < paper.BOOTSTRAP:
        found["reduced"] = (
            f"This is a reduced run, with {config['replications']:,} replications and"
            f" {config['bootstrap']:,} bootstrap resamples against the paper’s"
            f" {paper.REPLICATIONS:,} and {paper.BOOTSTRAP:,}. Its tolerances are wider, and it"
            " decides fewer statements."
        )
    if unavailable:
        found["dataset"] = (
            f"Some tables of measurements ({', '.join(unavailable)}) were not built, because their "
            "data is not here. The detail_standin tables show the same steps on synthetic data. "
            + advice
        )
    return found


def closing_lines(said: Mapping[str, str], remarks: list[str], files: list[Path]) -> str:
    def wrapped(text: str, indent: int = 0) -> str:
        return textwrap.fill(
            text,
            100,
            subsequent_indent=" " * indent,
            break_long_words=False,
            break_on_hyphens=False,
        )

    lines = [wrapped(f"{part + ':':12}{verdict}", 12) for part, verdict in said.items()]
    paragraphs = ["\n".join(lines), f"Read {' or '.join(map(str, files))}.", *map(wrapped, remarks)]
    return "\n\n".join(paragraphs).replace("’", "'") + "\n"
