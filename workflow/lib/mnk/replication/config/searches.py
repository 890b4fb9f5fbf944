"""Which cells are searched for, and what that needs, worked out before any search starts."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from mnk.errors import DataError
from mnk.replication import paper
from mnk.replication.config.cells import SHAPE, Selection, archive_of
from mnk.replication.config.sources import Sources
from mnk.replication.dataset.own_array import open_array
from mnk.replication.search.confirm import check_table
from mnk.replication.search.printed_table import PrintedTable, published_table, read_printed
from mnk.replication.search.space import SearchSettings, Space, search_space


class Searches:
    """`totals` are the numbers of positions in the dataset's scenarios."""

    def __init__(self, sources: Sources, settings: SearchSettings, published: Path) -> None:
        self._sources, self._settings, self._published = sources, settings, published
        self.cells = [
            name
            for name, cell in sources.cells.items()
            if "printed" in cell or paper.is_its_cell(cell)
        ]
        self.table, self._space = cache(self._table), cache(self._plan)

    def _table(self, name: str) -> PrintedTable:
        if name not in self.cells:
            raise DataError(
                f"cell {name} has no printed table to search for; give its path as `printed`"
            )
        if path := self._sources.cells[name].get("printed"):
            return read_printed(Path(path))
        return published_table(paper.read_published(self._published), name)

    def _plan(self, name: str, total: int) -> Space:
        cell, table = self._sources.cells[name], self.table(name)
        check_table(table)
        if archive_of(cell)[0]:
            return search_space(table, cell, (total, *SHAPE[1:]), self._settings)
        with open_array(cell) as array:
            return search_space(table, cell, array.shape, self._settings)

    def space(self, name: str, totals: Mapping[str, int]) -> Space:
        """Where a scenario's size is not known yet, it is taken to be the dataset's."""
        _, scenario = archive_of(self._sources.cells[name])
        return self._space(name, totals.get(scenario, SHAPE[0]))

    def lacks_link(self, name: str, totals: Mapping[str, int]) -> bool:
        archive, scenario = archive_of(self._sources.cells[name])
        return bool(archive) and self._sources.lacks_link(
            scenario, self.space(name, totals).positions
        )

    def wanted(self, totals: Mapping[str, int]) -> dict[str, list[Selection]]:
        """The snapshots that all searches need, apart from those that lack the link."""
        found: dict[str, list[Selection]] = {}
        for name in self.cells:
            _, scenario = archive_of(self._sources.cells[name])
            if scenario in totals and not self.lacks_link(name, totals):
                found.setdefault(scenario, []).append(
                    {"positions": self.space(name, totals).positions}
                )
        return found
