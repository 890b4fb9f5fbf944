"""Typeset one covariance table."""

from pathlib import Path

from mnk.render.tables import covariance_table, write_table
from mnk.storage.files import read_csv


def main(entries: Path, case: str, n: int, replications: int, tex: Path, html: Path) -> None:
    write_table(covariance_table(read_csv(entries), case, n, replications), tex, html)
