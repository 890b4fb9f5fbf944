"""Typeset one covariance table."""

from pathlib import Path

from mnk.io.tidy import read_tidy
from mnk.render.tables import covariance_table, write_table


def main(
    cells: Path, templates: list[Path], case: str, n: int, replications: int, out: list[Path]
) -> None:
    write_table(covariance_table(read_tidy(cells), case, n, replications), templates, out)
