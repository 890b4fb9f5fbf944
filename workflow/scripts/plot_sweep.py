"""Draw a cell across its subcarriers."""

from pathlib import Path

from mnk.io.channels import Cell
from mnk.io.tidy import read_tidy
from mnk.plots.sweep import plot_sweep
from mnk.study.labels import cell_title


def main(swept: Path, rejected: Path, cell: Cell, out: list[Path]) -> None:
    plot_sweep(
        read_tidy(swept), read_tidy(rejected), cell["subcarrier"], cell_title(cell["name"]), out
    )
