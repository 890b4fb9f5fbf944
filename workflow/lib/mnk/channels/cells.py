"""Measured channels, and the choice of positions, antennas and subcarrier."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from mnk.errors import DataError

Cell = Mapping[str, Any]  # one entry of the config's `cells`, with its `name`


def archive_of(cell: Cell) -> tuple[str, str]:
    """("mamimo" or "standin", the scenario), or two empty strings for an array file."""
    archive, colon, scenario = cell["source"].partition(":")
    return (archive, scenario) if colon and archive in ("mamimo", "standin") else ("", "")


def cell_title(name: str) -> str:
    """The schema keeps the prefix standin for synthetic cells."""
    return f"Cell {name}" + (
        " (synthetic data, not measurements)" if name.startswith("standin") else ""
    )


def spaced_positions(total: int, count: int) -> list[int]:
    return np.round(np.linspace(0, total - 1, count)).astype(int).tolist()


def position_counts(cell: Cell) -> list[int]:
    """The size of the cell's sample, then of the wider set that normalises it, if it has one."""
    return [cell[key] for key in ("positions", "normalise_over") if cell.get(key)]


def check_cell(cell: Cell, shape: tuple[int, ...]) -> None:
    """Refuse a cell that does not fit a source of (positions, antennas, subcarriers)."""
    positions, antennas, subcarriers = shape
    where = f"cell {cell['name']}: {cell['source']} has"
    if (count := max(position_counts(cell))) > positions:
        raise DataError(f"{where} {positions:,} positions, fewer than the {count:,} asked for")
    if (antenna := max(cell["antennas"])) >= antennas:
        raise DataError(f"{where} antennas 0 to {antennas - 1}, and no antenna {antenna}")
    if (subcarrier := cell["subcarrier"]) >= subcarriers:
        raise DataError(
            f"{where} subcarriers 0 to {subcarriers - 1}, and no subcarrier {subcarrier}"
        )
