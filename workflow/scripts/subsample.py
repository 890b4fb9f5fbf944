"""Choose a cell's positions and antennas."""

from pathlib import Path

from mnk.channels.cells import Cell
from mnk.channels.extract import open_source
from mnk.channels.samples import subsample


def main(source: Path, cell: Cell, out: Path) -> None:
    with open_source(cell, source) as array:
        subsample(cell, array).save(out)
