"""Infer n and Ω from the paper's real-data tables."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.claims.cross_check import CrossCheck
from mnk.replication.claims.paper import CELLS, printed_table, read_published


def main(published: Path, resamples: int, seed: int, out: Path) -> None:
    numbers = read_published(published)
    checks = [
        CrossCheck(f"detail_{cell}", printed_table(numbers, cell), resamples, seed)
        for cell in CELLS
    ]
    write_csv(out, [check.fit_unknowns() for check in checks])
