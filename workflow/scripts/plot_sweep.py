"""Draw a cell across its subcarriers."""

from pathlib import Path

from mnk.channels.cells import Cell, cell_title
from mnk.plots.sweep import plot_sweep
from mnk.storage.tidy import read_tidy


def main(swept: Path, rejected: Path, cell: Cell, out: list[Path]) -> None:
    plot_sweep(
        read_tidy(swept), read_tidy(rejected), cell["subcarrier"], cell_title(cell["name"]), out
    )
