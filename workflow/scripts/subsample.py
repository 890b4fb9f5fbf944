"""Choose a cell's positions and antennas."""

from pathlib import Path

from mnk.replication.config.cells import Cell
from mnk.replication.dataset.extract import open_source
from mnk.replication.dataset.samples import subsample


def main(source: Path, cell: Cell, out: Path) -> None:
    with open_source(cell, source) as array:
        subsample(cell, array).save(out)
