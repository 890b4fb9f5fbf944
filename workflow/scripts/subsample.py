"""Choose a cell's positions and antennas."""

from pathlib import Path

from mnk.io import store
from mnk.io.arrays import open_array
from mnk.io.channels import Cell, archive_of
from mnk.io.extract import scenario_array
from mnk.study.cells import subsample


def main(source: Path, cell: Cell, out: Path) -> None:
    archive, scenario = archive_of(cell)
    if archive:
        subsample(cell, scenario_array(*store.load(source), scenario)).save(out)
    else:
        with open_array(cell) as array:
            subsample(cell, array).save(out)
