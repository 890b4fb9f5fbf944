"""Recompute cells of the paper's real-data tables from other cells."""

from pathlib import Path

from mnk.claims.paper import read_published
from mnk.claims.printed import PrintedTable, recompute
from mnk.storage.files import write_csv
from mnk.storage.tidy import read_tidy


def main(published: Path, fitted: Path, resamples: int, seed: int, out: Path) -> None:
    cells, rows = read_published(published), list[dict[str, object]]()
    for fit in read_tidy(fitted).itertuples():
        rows += recompute(PrintedTable(cells, fit.table), fit.n, fit.omega, resamples, seed)
    write_csv(out, rows)
