"""Infer n and Ω from the paper's real-data tables."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.claims.cross_check import CrossCheck
from mnk.replication.paper import CELLS, read_published
from mnk.replication.search.printed_table import published_table


def main(published: Path, resamples: int, seed: int, out: Path) -> None:
    numbers = read_published(published)
    checks = [
        CrossCheck(f"detail_{cell}", published_table(numbers, cell), resamples, seed)
        for cell in CELLS
    ]
    write_csv(out, [check.fit_unknowns() for check in checks])
