"""What the report and the closing lines say about the claims."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mnk.claims import paper
from mnk.claims.verdicts import DIFFERS, NOT_CHECKED, REPRODUCED, VERDICTS

GROUPS = {
    "theory": "Covariance tables, theoretical cells",
    "empirical": "Covariance tables, simulated cells",
    "one-step": "Real-data tables, AEE estimates",
    "p-value": "Real-data tables, p-values",
    "measured": "Real-data tables, other cells",
    "contrast": "Case 3, AEE minus MLE",
    "statement": "Statements in the text",
    "uncheckable": "Statements that no run can check",
}


def counts(claims: pd.DataFrame) -> dict[str, int]:
    return {verdict: int((claims.verdict == verdict).sum()) for verdict in VERDICTS}


def headline(claims: pd.DataFrame) -> tuple[str, str]:
    """The verdict in a few words, and the counts behind it."""

    def among(*groups: str) -> dict[str, int]:
        return counts(claims[claims.group.isin(groups)])

    cells = among("theory", "empirical", "one-step", "p-value", "measured")
    contrasts, words = among("contrast"), among("statement", "uncheckable")
    if cells[DIFFERS] or contrasts[DIFFERS]:
        verdict = "Some of the paper’s numbers do not replicate."
    elif among("theory", "empirical", "statement")[NOT_CHECKED]:
        verdict = "This run covers only part of the paper, and the numbers it checks replicate."
    else:
        verdict = "The paper’s numbers replicate."
    if words[DIFFERS]:
        verb = "do" if words[DIFFERS] > 1 else "does"
        verdict += f" {words[DIFFERS]} of its statements {verb} not hold as worded."

    def tally(found: dict[str, int], noun: str) -> str:
        return (
            f"Of {sum(found.values())} {noun}: {found[REPRODUCED]} reproduced, "
            f"{found[DIFFERS]} differing, {found[NOT_CHECKED]} not checked."
        )

    kinds = [(cells, "table cells"), (words, "statements"), (contrasts, "paired differences")]
    return verdict, " ".join(tally(*kind) for kind in kinds)


def caveats(config: Mapping[str, Any], unavailable: list[str], advice: str) -> dict[str, str]:
    found = {}
    if config["replications"] < paper.REPLICATIONS or config["bootstrap"] < paper.BOOTSTRAP:
        found["reduced"] = (
            f"This is a reduced run, with {config['replications']:,} replications and "
            f"{config['bootstrap']:,} bootstrap resamples against the paper’s "
            f"{paper.REPLICATIONS:,} and {paper.BOOTSTRAP:,}, so its tolerances are wider."
        )
    if unavailable:
        whose = (
            "The paper’s two real-data tables"
            if set(unavailable) == set(paper.CELLS)
            else "Some real-data tables"
        )
        found["dataset"] = (
            f"{whose} ({', '.join(unavailable)}) were not built, because their measurements are "
            "not here. The detail_standin tables show the same steps on synthetic data. " + advice
        )
    return found


def closing_lines(claims: pd.DataFrame, warnings: Mapping[str, str], files: list[Path]) -> str:
    verdict, tally = headline(claims)
    paragraphs = [verdict, *tally.replace(". Of", ".\nOf").splitlines()]
    paragraphs += [f"Read {' or '.join(map(str, files))}."]
    for warning in warnings.values():
        paragraphs += [
            "",
            textwrap.fill(warning, 100, break_long_words=False, break_on_hyphens=False),
        ]
    return "\n".join(paragraphs).replace("’", "'") + "\n"


def report_context(claims: pd.DataFrame) -> dict[str, Any]:
    claims = claims.fillna({"note": "", "published": ""})
    verdict, tally = headline(claims)
    unchecked = claims[claims.verdict == NOT_CHECKED]
    return {
        "verdict": verdict,
        "tally": tally,
        "totals": counts(claims),
        "groups": [
            {"title": title, "counts": counts(rows), "rows": list(rows.itertuples())}
            for group, title in GROUPS.items()
            if len(rows := claims[claims.group == group])
        ],
        "differing": list(claims[claims.verdict == DIFFERS].itertuples()),
        "unchecked": unchecked.groupby("note", sort=False).size().to_dict(),
    }
