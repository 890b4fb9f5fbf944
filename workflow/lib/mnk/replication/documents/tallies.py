"""How many claims hold, by what they are about and by the kind of evidence."""

from typing import NamedTuple

import pandas as pd

from mnk.replication.claims.verdicts import (
    BASES,
    NOT_CHECKED,
    OWN_TABLES,
    REAL_DATA,
    REPRODUCED,
    SIMULATION,
    STATEMENT,
    THEORY,
)


class Tally(NamedTuple):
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


def tallies(claims: pd.DataFrame) -> list[Tally]:
    """Our own questions are no claims, and are left out."""
    group, zero = claims.group, claims.zero_in_theory == "yes"
    simulation = claims.part == SIMULATION
    real = claims.part == REAL_DATA
    words = group == STATEMENT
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
    return [Tally(title, claims[rows]) for title, rows in chosen.items() if rows.any()]
