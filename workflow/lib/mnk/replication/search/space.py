"""The samples that a search tries."""

import math
from collections.abc import Callable
from typing import NamedTuple, TypedDict

import numpy as np

from mnk.errors import DataError, listing
from mnk.limits import MAX_SEARCH_WORK
from mnk.replication.config.cells import Cell
from mnk.replication.dataset.positions import spaced_positions
from mnk.replication.search.printed_table import PrintedTable, possible_sizes

_RULE_COST = 20  # of the outlier rules at one position and one pair, in subsets of one antenna


class SearchSettings(TypedDict):
    """The config's `search`."""

    excess: int  # the most positions that are left out in every way
    starts: list[int]  # larger numbers of positions, for the outlier rules
    subcarriers: list[int]  # to try besides the cell's


def _truncated(total: int, count: int) -> list[int]:
    return np.linspace(0, total - 1, count).astype(int).tolist()


def _whole_stride(total: int, count: int) -> list[int]:
    stride = total // count
    return [stride * i for i in range(count)]


def _longest_stride(total: int, count: int) -> list[int]:
    stride = (total - 1) // (count - 1)
    return [stride * i for i in range(count)]


SPACINGS: dict[str, Callable[[int, int], list[int]]] = {
    "rounding": spaced_positions,
    "truncating": _truncated,
    "a whole stride": _whole_stride,
    "the longest whole stride": _longest_stride,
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
        by_rule = sum(len(s.positions) for s in self.starts) * _RULE_COST * self.antennas
        return (subsets + by_rule) * max(self.antennas, 8) * len(self.subcarriers)

    def describe(self) -> str:
        near = sorted({len(s.positions) for s in self.starts if s.every_subset})
        far = sorted({len(s.positions) for s in self.starts if not s.every_subset})
        subcarriers = listing(self.subcarriers).replace(", ", " or ")
        sizes = " or ".join(map(str, sorted({start.n for start in self.starts})))
        by_rule = f", and from {listing(far)} by outlier rules" if far else ""
        return (
            f"every ordered pair of {self.antennas} antennas on subcarrier {subcarriers}, and every"
            f" way of keeping {sizes} of {near[0]} to {near[-1]} evenly spaced positions{by_rule}"
        )


def _starts(n: int, total: int, settings: SearchSettings) -> list[Start]:
    """Spacings that give the same positions count once, under the first one's name."""
    near = range(n, n + settings["excess"] + 1)
    starts: dict[tuple[int, ...], Start] = {}
    for count in [*near, *settings["starts"]]:
        if n <= count <= total:
            for spacing, place in SPACINGS.items():
                positions = tuple(place(total, count))
                starts.setdefault(positions, Start(spacing, positions, n, count in near))
    return list(starts.values())


def search_space(
    table: PrintedTable, cell: Cell, shape: tuple[int, ...], settings: SearchSettings
) -> Space:
    """Refuses a search that cannot succeed, or is beyond the limit."""
    total, antennas, subcarriers = shape
    sizes = possible_sizes(table).sizes
    where = f"the search for cell {cell['name']}"
    if antennas < 2 or sizes[0] > total:
        raise DataError(
            f"{where} needs two antennas and {sizes[0]} positions; "
            f"{cell['source']} has {antennas} and {total:,}"
        )
    # The table's authors may have counted subcarriers from 1.
    wanted = {cell["subcarrier"], cell["subcarrier"] - 1, *settings["subcarriers"]}
    space = Space(
        antennas=antennas,
        subcarriers=sorted(wanted & set(range(subcarriers))),
        starts=[start for n in sizes for start in _starts(n, total, settings)],
    )
    if space.work > MAX_SEARCH_WORK:
        raise DataError(
            f"{where} is too large: samples × antennas is about 1e{math.log10(space.work):.0f} and"
            f" the limit is {MAX_SEARCH_WORK:.0e}; lower search.excess or list fewer"
            " search.subcarriers"
        )
    return space
