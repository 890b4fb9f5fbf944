"""Draw a cell's survey."""

from pathlib import Path
from typing import Any

from mnk.files.tidy import read_tidy
from mnk.replication.config.cells import cell_title
from mnk.replication.figures.survey import plot_survey
from mnk.replication.search.printed_table import PrintedTable


def main(
    surveyed: Path, correlated: Path, cell: str, table: dict[str, Any] | None, out: list[Path]
) -> None:
    printed = PrintedTable.from_json(table) if table else None
    plot_survey(read_tidy(surveyed), read_tidy(correlated), printed, cell_title(cell), out)
