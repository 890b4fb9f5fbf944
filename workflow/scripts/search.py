"""Search a cell's source for the sample behind a printed table."""

from pathlib import Path
from typing import Any

from mnk.files.plain import write_csv
from mnk.replication.config.cells import Cell
from mnk.replication.dataset.extract import open_source
from mnk.replication.search.outcome import Outcome
from mnk.replication.search.printed_table import PrintedTable
from mnk.replication.search.run import COLUMNS, NEEDS_THE_LINK, search
from mnk.replication.search.space import SearchSettings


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
