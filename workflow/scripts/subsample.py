"""Choose a cell's positions and antennas."""

from pathlib import Path

from mnk.channels.arrays import open_array
from mnk.channels.cells import Cell, archive_of
from mnk.channels.extract import scenario_array
from mnk.channels.samples import subsample
from mnk.storage import store


def main(source: Path, cell: Cell, out: Path) -> None:
    archive, scenario = archive_of(cell)
    if archive:
        subsample(cell, scenario_array(*store.load(source), scenario)).save(out)
    else:
        with open_array(cell) as array:
            subsample(cell, array).save(out)
