"""What the HTML report and the article show, gathered from a run's results."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mnk.inference.methods import TRACKS
from mnk.replication import paper
from mnk.replication.claims.evidence import median_times
from mnk.replication.claims.statements.accuracy import QUOTED, SAME_LEVEL
from mnk.replication.claims.statements.timing import track_times
from mnk.replication.claims.verdicts import DIFFERS, NOT_CHECKED, REBUILT, REPRODUCED
from mnk.replication.documents.answer import failing
from mnk.replication.documents.comparison import comparison_tables
from mnk.replication.documents.exhibits import Figure, numbered, numbers, stored_table
from mnk.replication.documents.findings import Reported, statements
from mnk.replication.documents.markup import Rich
from mnk.replication.documents.tables import typeset


def figures(
    captioned: Mapping[Path, Rich], config: Mapping[str, Any], findings: list[Reported]
) -> dict[str, list[Figure]]:
    """By where they are shown. A figure takes the paper's number only if it shows its case."""

    def case(name: str) -> str:
        return config["timing"]["case"] if name.startswith("timing") else name.split("_")[1]

    theirs = {
        name: number
        for name, number in paper.FIGURE_NUMBERS.items()
        if paper.is_its_case(case(name), config["cases"])
        and (name.startswith("perf") or case(name) == "C1")
    }
    places = {"differences": "differences"}
    places |= {reported.finding.figure: "findings" for reported in findings}
    places |= dict.fromkeys(theirs, "paper")
    groups: dict[str, list[Path]] = {
        place: [] for place in ("differences", "findings", "paper", "own", "stand_in")
    }
    for path in captioned:
        groups[places.get(path.stem) or _place_of_own(path.stem)].append(path)
    given = numbers((path.stem for group in groups.values() for path in group), theirs)
    return {
        place: [Figure(path, given[path.stem], captioned[path]) for path in group]
        for place, group in groups.items()
    }


def _place_of_own(name: str) -> str:
    """The article leaves out what was made from the synthetic stand-in."""
    return "stand_in" if name.startswith(("detail_standin", "survey_standin")) else "own"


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
    groups: dict[str, list[Rich]] = {"own": [], "stand_in": []}
    # Table R1 is the count of claims.
    for name, number in numbers(sorted(own, key=_place_of_own), {}, first=2).items():
        groups[_place_of_own(name)].append(numbered(own[name], number))
    groups["paper"] = [
        numbered(table, paper.TABLE_NUMBERS.get(name, "?")) for name, table in compared.items()
    ]
    return groups


def _costs(timing: pd.DataFrame, claims: pd.DataFrame) -> str:
    """Each way of finding the MLE as a multiple of the AEE's time, with one change at a time."""
    tracks = track_times(lambda label, solver: median_times(timing, label, solver))
    multiples = [pd.DataFrame(times._asdict()).div(times.aee, axis=0) for times in tracks]
    mean = pd.concat(multiples).groupby(level=0).mean()
    ends = mean.loc[sorted({mean.index.min(), mean.index.max()})]

    def at_the_ends(solver: str) -> str:
        return " and ".join(f"{multiple:.1f}" for multiple in ends[solver])

    sizes = " and ".join(f"n = {n:,}" for n in ends.index)
    holds = (claims.verdict[claims.claim == "text/timing/mle_markedly_slower"] == REPRODUCED).all()
    agreement = ", which bears out the paper’s own comparison" if holds else ""
    return (
        "Like the paper, we time one fit at a time, on samples of Case 1. We give median CPU times"
        f" at {sizes} as multiples of the AEE’s, averaged over the two tracks. A general optimiser"
        " that reads the raw sample at every iteration takes"
        f" {at_the_ends('optimiser')} times as long{agreement}. The same optimiser, working on"
        f" means that are computed once, takes {at_the_ends('optimiser_on_summaries')} times as"
        " long. Changing the algorithm too, to Newton steps on those means, brings that to"
        f" {at_the_ends('newton')}. These are not quite the AEE’s step: each is shortened so"
        " that no shape can cross zero, or lengthened to converge sooner."
    )


def with_costs(reported: Reported, timing: pd.DataFrame, claims: pd.DataFrame) -> Reported:
    """Measured times stay out of claims.csv, so the finding on speed gets them here."""
    return reported._replace(
        statements=[
            tested._replace(found=_costs(timing, claims))
            if tested.row.claim == "text/timing/iteration_is_the_cost"
            else tested
            for tested in reported.statements
        ]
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
    cells = unchecked[unchecked.group != "statement"]
    real = claims[claims.claim.str.startswith("detail_")]
    return {
        "largest_error": claims.reproduced[claims.group == "equation"].max(),
        "limits": tally(nonzero[nonzero.group == "theory"]),
        "simulated": tally(nonzero[nonzero.group == "empirical"]),
        "largest_z": claims.z[claims.group == "empirical"].abs().max(),
        "quoted": tally(claims[claims.claim.isin([value.claim for value in QUOTED])]),
        "rebuilt": tally(real[real.basis == REBUILT]),
        "crossed": {
            group: tally(real[real.group == group])
            for group in ("one-step", "log-likelihood", "p-value")
        },
        "same_level": f"{float(SAME_LEVEL):.0%}",
        "verdict_of": dict(zip(claims.claim, claims.verdict, strict=True)),
        "open_statements": statements(claims, NOT_CHECKED),
        "read_statements": [
            tested
            for tested in statements(claims)
            if tested.reading or tested.row.verdict == DIFFERS
        ],
        "failing": {one.row.claim: failing(one)[0] for one in statements(claims, DIFFERS)},
        "unchecked_cells": cells.groupby("note", sort=False).size().to_dict(),
    }
