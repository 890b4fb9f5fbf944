"""Whether the paper holds, in plain words. Every document takes its answer from here."""

from collections import Counter
from typing import NamedTuple

import pandas as pd

from mnk.replication import paper
from mnk.replication.claims.statements.statement import Weight
from mnk.replication.claims.verdicts import (
    DIFFERS,
    NOT_CHECKED,
    REAL_DATA,
    REBUILT,
    REPRODUCED,
    SIMULATION,
    THEORY,
)
from mnk.replication.documents.findings import Tested, finding_of, findings, statements
from mnk.replication.documents.markup import count

_CLAIM = (
    "The paper models the fading of a radio signal that is combined from several antennas. It"
    " claims that one correction step improves a simple estimate of the model’s parameters and, in"
    " large samples, makes it as accurate as maximum likelihood, with no iteration."
)
# The rows behind that claim: the step beats its start and reaches the MLE, with the printed
# covariances.
_CENTRAL = (
    r"text/conclusion/AEE_(MME|CFE)_beats_(MME|CFE)|text/C\d/mle_level_\w+"
    r"|cov_\w+/AEE_\w+/empirical/.+"
)


class Answer(NamedTuple):
    claim: str  # what the paper claims
    outcome: str  # what this run makes of that
    holds: bool
    advice: list[str]  # what a user of the method must know, the weightiest first
    parts: dict[str, str]  # a verdict on the theory, the simulation and the real data


def answer(claims: pd.DataFrame, dataset_read: bool) -> Answer:
    central = claims.verdict[claims.claim.str.fullmatch(_CENTRAL)]
    theory, simulation, real = (
        claims[claims.part == part] for part in (THEORY, SIMULATION, REAL_DATA)
    )
    return Answer(
        claim=_CLAIM,
        outcome=_outcome(central),
        holds=bool((central == REPRODUCED).all()),
        advice=[found.finding.advice for found in findings(claims) if found.finding.advice],
        parts={
            "Theory": _theory(theory),
            "Simulation": _simulation(simulation) + _wording(simulation),
            "Real data": _real_data(real, dataset_read) + _wording(real),
        },
    )


def _outcome(central: pd.Series) -> str:
    if wrong := int((central == DIFFERS).sum()):
        return (
            "This central claim of efficiency does not replicate in this run, where it fails"
            f" {wrong} of its {len(central)} checks."
        )
    if (central == NOT_CHECKED).all():
        return "This run does not check that central claim of efficiency."
    if (central == NOT_CHECKED).any():
        return (
            "This run checks only part of that central claim of efficiency, and finds nothing"
            " against it there."
        )
    return "This central claim of efficiency replicates in all three simulated cases."


def _in_words(number: int) -> str:
    """For the start of a sentence."""
    words = ["One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"]
    return words[number - 1] if number <= len(words) else str(number)


def _theory(rows: pd.DataFrame) -> str:
    if wrong := int((rows.verdict == DIFFERS).sum()):
        return f"The check fails for {wrong} of its {len(rows)} results."
    return f"All {len(rows)} results checked hold. The proofs were not checked."


# For one statement, and for several.
_WRONG = ("is wrong in a way that matters", "are wrong in a way that matters")
_BROAD = ("is too broad", "are too broad")
_NARROW = ("holds only on a narrow reading", "hold only on a narrow reading")
_SLIP = ("is a harmless slip", "are harmless slips")


def failing(tested: Tested) -> tuple[str, str]:
    """How a statement that differs is counted."""
    if tested.otherwise:
        return _NARROW
    return {Weight.METHOD: _WRONG, Weight.SLIP: _SLIP}.get(
        finding_of(tested.row.claim).weight, _BROAD
    )


def _wording(rows: pd.DataFrame) -> str:
    """The statements that differ, counted by how they fail."""
    counts = Counter(map(failing, statements(rows, DIFFERS)))
    clauses: list[str] = []
    for phrases in (_WRONG, _BROAD, _NARROW, _SLIP):
        if number := counts[phrases]:
            subject = (
                _in_words(number).lower()
                if clauses
                else f"{_in_words(number)} statement{'s' * (number > 1)}"
            )
            clauses.append(f"{subject} {phrases[number > 1]}")
    if len(clauses) > 1:
        clauses[-1] = f"and {clauses[-1]}"
    return f" {', '.join(clauses)}." if clauses else ""


def _simulation(rows: pd.DataFrame) -> str:
    numbers = rows[(rows.relation == "=") & (rows.published != "")]
    if (numbers.verdict == DIFFERS).any():
        return "Some of the published numbers do not replicate."
    if (numbers.verdict == NOT_CHECKED).all():
        return "This run checks none of the published numbers."
    if (numbers.verdict == NOT_CHECKED).any():
        return "This run checks only some of the published numbers, and those replicate."
    return "The published numbers replicate."


def _real_data(rows: pd.DataFrame, dataset_read: bool) -> str:
    numbers = rows[~rows.group.isin(["statement", "search"])]
    tables = numbers[numbers.basis == REBUILT].claim.str.partition("/")
    rebuilt = sorted({paper.table_title(name) for name in tables.get(0, [])})
    if not rebuilt:
        why = (
            "the authors’ sample was not identified" if dataset_read else "the dataset was not read"
        )
        verdict = f"The published tables were not rebuilt, because {why}."
    elif len(rebuilt) == len(paper.CELLS):
        verdict = "Both tables were rebuilt from the dataset."
    else:
        verdict = f"Only {rebuilt[0]} was rebuilt from the dataset."
    wrong = int((numbers.verdict == DIFFERS).sum())
    return verdict + (f" The check fails for {count(wrong, 'printed number')}." if wrong else "")
