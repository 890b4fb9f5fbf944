"""Search a cell's source for the sample behind a printed table."""

from pathlib import Path
from typing import Any

from mnk.channels.cells import Cell
from mnk.channels.extract import open_source
from mnk.channels.printed_table import PrintedTable
from mnk.channels.search.outcome import Outcome
from mnk.channels.search.run import COLUMNS, NEEDS_THE_LINK, search
from mnk.channels.search.space import SearchSettings
from mnk.storage.files import write_csv


def main(
    source: Path,
    cell: Cell,
    table: dict[str, Any],
    space: SearchSettings,
    lacks_link: bool,
    candidates: Path,
    outcome: Path,
) -> None:
    printed = PrintedTable.from_json(table)
    if lacks_link:
        found, rows = Outcome(cell, printed, NEEDS_THE_LINK), []
    else:
        with open_source(cell, source) as array:
            found, examined = search(printed, cell, array, space)
        rows = [one.row() for one in examined]
    print(f"Cell {cell['name']}: {found.sentence}")
    write_csv(candidates, rows, COLUMNS)
    found.save(outcome)
