"""Infer n and Ω from the paper's real-data tables."""

from pathlib import Path

from mnk.claims.paper import CELLS, read_published
from mnk.claims.printed import PrintedTable, fit_unknowns
from mnk.storage.files import write_csv


def main(published: Path, resamples: int, seed: int, out: Path) -> None:
    tables = [PrintedTable(read_published(published), f"detail_{cell}") for cell in CELLS]
    write_csv(out, [fit_unknowns(table, resamples, seed) for table in tables])
