"""The samples that a search tries."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from mnk.channels.cells import Cell
from mnk.channels.positions import spaced_positions
from mnk.channels.printed_table import PrintedTable, possible_sizes
from mnk.errors import DataError, listing
from mnk.limits import MAX_SEARCH_WORK

SPACINGS: dict[str, Callable[[int, int], Any]] = {
    "rounding": spaced_positions,
    "truncating": lambda total, count: np.linspace(0, total - 1, count).astype(int),
    "a whole stride": lambda total, count: np.arange(count) * (total // count),
    "the longest whole stride": lambda total, count: (
        np.arange(count) * ((total - 1) // (count - 1))
    ),
}


class Start(NamedTuple):
    """Evenly spaced positions, of which `n` are kept."""

    spacing: str
    positions: tuple[int, ...]
    n: int
    every_subset: bool  # or else only what an outlier rule leaves

    @property
    def excess(self) -> int:
        return len(self.positions) - self.n


class Space(NamedTuple):
    antennas: int
    subcarriers: list[int]
    starts: list[Start]

    @property
    def positions(self) -> list[int]:
        return sorted({position for start in self.starts for position in start.positions})

    @property
    def work(self) -> int:
        """Samples × antennas. Few antennas cost about as much as eight."""
        subsets = sum(math.comb(len(s.positions), s.n) for s in self.starts if s.every_subset)
        by_rule = sum(len(s.positions) for s in self.starts) * 20 * self.antennas
        return (subsets + by_rule) * max(self.antennas, 8) * len(self.subcarriers)

    def describe(self) -> str:
        def counts(every_subset: bool) -> list[int]:
            return sorted({len(s.positions) for s in self.starts if s.every_subset == every_subset})

        near, far = counts(True), counts(False)
        by_rule = f", and from {listing(far)} by outlier rules" if far else ""
        return (
            f"every ordered pair of {self.antennas} antennas on subcarrier"
            f" {listing(self.subcarriers).replace(', ', ' or ')}, and every way of keeping"
            f" {' or '.join(map(str, sorted({s.n for s in self.starts})))} of {near[0]} to"
            f" {near[-1]} evenly spaced positions{by_rule}"
        )


def search_space(
    table: PrintedTable, cell: Cell, shape: tuple[int, ...], settings: Mapping[str, Any]
) -> Space:
    """Refuses a search that cannot succeed, or is beyond the limit."""
    (total, antennas, subcarriers), (sizes, _) = shape, possible_sizes(table)
    where = f"the search for cell {cell['name']}"
    if antennas < 2 or sizes[0] > total or table.has(("MME", "m3")):
        raise DataError(
            f"{where} needs a table of two branches, two antennas and {sizes[0]} positions; "
            f"{cell['source']} has {antennas} and {total:,}"
        )
    starts: dict[tuple[object, ...], Start] = {}
    for n in sizes:
        near = range(n, n + settings["excess"] + 1)
        for count in filter(lambda count: n <= count <= total, [*near, *settings["starts"]]):
            for spacing, place in SPACINGS.items():
                positions = tuple(map(int, place(total, count)))
                starts.setdefault((n, positions), Start(spacing, positions, n, count in near))
    tried = {cell["subcarrier"], cell["subcarrier"] - 1, *settings["subcarriers"]}
    space = Space(antennas, sorted(tried & set(range(subcarriers))), list(starts.values()))
    if space.work > MAX_SEARCH_WORK:
        raise DataError(
            f"{where} is too large: samples × antennas is about 1e{math.log10(space.work):.0f} and"
            f" the limit is {MAX_SEARCH_WORK:.0e}; lower search.excess or list fewer"
            " search.subcarriers"
        )
    return space
