"""Search a cell's source for the sample behind a printed table."""

from pathlib import Path
from typing import Any

from mnk.channels.cells import Cell
from mnk.channels.extract import open_source
from mnk.channels.printed_table import PrintedTable
from mnk.channels.search.outcome import COLUMNS, needs_the_link, search
from mnk.storage.files import write_csv, write_json


def main(
    source: Path,
    cell: Cell,
    table: list[Any],
    space: dict[str, Any],
    lacks_link: bool,
    candidates: Path,
    outcome: Path,
) -> None:
    if lacks_link:
        tested, facts = needs_the_link()
    else:
        with open_source(cell, source) as array:
            tested, facts = search(PrintedTable(*table), cell, array, space)
    print(f"Cell {cell['name']}: {facts['sentence']}")
    write_csv(candidates, [one.row() for one in tested], COLUMNS)
    write_json(outcome, {"cell": cell, "table": table, **facts})
