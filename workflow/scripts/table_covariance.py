"""Typeset one covariance table."""

from pathlib import Path

from mnk.render.tables import covariance_table, write_table
from mnk.storage.tidy import read_tidy


def main(cells: Path, case: str, n: int, replications: int, tex: Path, html: Path) -> None:
    write_table(covariance_table(read_tidy(cells), case, n, replications), tex, html)
