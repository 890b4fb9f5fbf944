"""Typeset one covariance table."""

from pathlib import Path

from mnk.files.plain import read_csv
from mnk.replication.documents.tables import covariance_table, write_table


def main(entries: Path, case: str, n: int, replications: int, tex: Path, html: Path) -> None:
    write_table(covariance_table(read_csv(entries), case, n, replications), tex, html)
