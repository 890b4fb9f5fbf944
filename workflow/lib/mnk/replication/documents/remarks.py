"""What a reader must know about this run, and the lines that close it."""

import textwrap
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from mnk.replication import paper
from mnk.replication.claims.verdicts import REAL_DATA


def searches(claims: pd.DataFrame) -> dict[str, str]:
    """What came of each search, by the table that it was for."""
    found = {}
    for row in claims[claims.group == "search"].itertuples():
        cell = row.claim.removeprefix("search/")
        found[paper.table_title(f"detail_{cell}") if row.part == REAL_DATA else f"Cell {cell}"] = (
            row.note
        )
    return found


def caveats(config: Mapping[str, Any], unavailable: list[str], advice: str) -> dict[str, str]:
    found = {}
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


def closing_lines(summary: list[str], remarks: list[str], files: list[Path]) -> str:
    opening, *results = summary
    paragraphs = [opening, " ".join(results), f"Read {' or '.join(map(str, files))}.", *remarks]
    wrapped = (
        textwrap.fill(text, 100, break_long_words=False, break_on_hyphens=False)
        for text in paragraphs
    )
    return "\n\n".join(wrapped).replace("’", "'") + "\n"
