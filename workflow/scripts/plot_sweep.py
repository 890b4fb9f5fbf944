"""Draw a cell across its subcarriers."""

from pathlib import Path

from mnk.files.tidy import read_tidy
from mnk.replication.config.cells import Cell, cell_title
from mnk.replication.figures.sweep import plot_sweep


def main(swept: Path, rejected: Path, cell: Cell, out: list[Path]) -> None:
    plot_sweep(
        read_tidy(swept), read_tidy(rejected), cell["subcarrier"], cell_title(cell["name"]), out
    )
