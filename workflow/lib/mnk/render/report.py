"""What the HTML report and the article show, gathered from a run's results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mnk.claims import paper
from mnk.claims.evidence import median_times
from mnk.claims.statements.timing import track_times
from mnk.claims.verdicts import NOT_CHECKED, REBUILT, REPRODUCED
from mnk.inference.methods import TRACKS
from mnk.render.comparison import comparison_tables
from mnk.render.exhibits import Figure, numbered, numbers, stored_table
from mnk.render.tables import typeset
from mnk.render.verdict import Reported, described


def figures(paths: list[Path], config: Mapping[str, Any]) -> dict[str, list[Figure]]:
    """A figure takes the paper's number only if it shows the paper's case."""

    def case(name: str) -> str:
        return config["timing"]["case"] if name.startswith("timing") else name.split("_")[1]

    theirs = {
        name: number
        for name, number in paper.FIGURE_NUMBERS.items()
        if paper.is_its_case(case(name), config["cases"])
        and (name.startswith("perf") or case(name) == "C1")
    }
    given = numbers((path.stem for path in paths), theirs)
    found = [Figure(path, given[path.stem]) for path in paths]
    return {
        "paper": [figure for figure in found if figure.path.stem in theirs],
        "differences": [figure for figure in found if figure.path.stem == "differences"],
        "own": [figure for figure in found if figure.path.stem not in (*theirs, "differences")],
    }


def tables(claims: pd.DataFrame, paths: list[Path], config: Mapping[str, Any]) -> dict[str, Any]:
    """Tables 2 to 9 are always the printed ones, so no other sample can take their place."""
    cases = config["cases"]
    compared = {
        name: typeset(table, f"paper_{name}") for name, table in comparison_tables(claims).items()
    }
    own = {path.stem: stored_table(path) for path in paths}
    for case in filter(lambda name: paper.is_its_case(name, cases), paper.CASES):
        for track in TRACKS:
            del own[f"cov_{case}_{track}"]  # its values are in the comparison
    if all(paper.is_its_case(name, cases) for name in {*cases, *paper.CASES}):
        compared = {"sim_cases": own.pop("sim_cases")} | compared
    return {
        "paper": [
            numbered(table, paper.TABLE_NUMBERS.get(name, "?")) for name, table in compared.items()
        ],
        # Table R1 is the count of claims.
        "own": [numbered(own[name], number) for name, number in numbers(own, {}, first=2).items()],
    }


def cost_ranges(timing: pd.DataFrame) -> dict[str, str]:
    """Each way of finding the MLE, as a multiple of the AEE's time."""
    tracks = list(track_times(lambda label, solver: median_times(timing, label, solver)))
    ratios = {
        "optimiser": pd.concat([times.optimiser / times.aee for times in tracks]),
        "newton": pd.concat([times.newton / times.aee for times in tracks]),
    }
    return {name: f"{ratio.min():.1f} to {ratio.max():.1f}" for name, ratio in ratios.items()}


def with_costs(finding: Reported, costs: Mapping[str, str], claims: pd.DataFrame) -> Reported:
    """Measured times stay out of claims.csv, so the finding on speed gets them here."""
    if finding.rows[0].claim != "text/timing/iteration_is_the_cost":
        return finding
    holds = (claims.verdict[claims.claim == "text/timing/mle_markedly_slower"] == REPRODUCED).all()
    agreement = ", which bears out the paper’s own comparison" if holds else ""
    return finding._replace(
        found=(
            f"A general optimiser takes {costs['optimiser']} times the AEE’s median CPU"
            f" time{agreement}. Newton steps take {costs['newton']} times."
        )
    )


def facts(claims: pd.DataFrame) -> dict[str, Any]:
    """The counts that the prose quotes."""

    def tally(rows: pd.DataFrame) -> dict[str, int]:
        checked = int((rows.verdict != NOT_CHECKED).sum())
        return {
            "all": len(rows),
            "checked": checked,
            "hold": int((rows.verdict == REPRODUCED).sum()),
        }

    nonzero = claims[claims.zero_in_theory != "yes"]
    unchecked = claims[claims.verdict == NOT_CHECKED]
    is_open = unchecked.group == "statement"
    real = claims[claims.claim.str.startswith("detail_")]
    return {
        "largest_error": claims.reproduced[claims.group == "equation"].max(),
        "limits": tally(nonzero[nonzero.group == "theory"]),
        "simulated": tally(nonzero[nonzero.group == "empirical"]),
        "largest_z": claims.z[claims.group == "empirical"].abs().max(),
        "quoted": tally(claims[claims.claim.str.match(r"text/C\d/n\d")]),
        "rebuilt": tally(real[real.basis == REBUILT]),
        "crossed": {
            group: tally(real[real.group == group])
            for group in ("one-step", "log-likelihood", "p-value")
        },
        "verdict_of": dict(zip(claims.claim, claims.verdict, strict=True)),
        "open_statements": list(map(described, unchecked[is_open].itertuples())),
        "unchecked_cells": unchecked[~is_open].groupby("note", sort=False).size().to_dict(),
    }
