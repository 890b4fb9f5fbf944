"""A cell: the config's choice of positions, antennas and a subcarrier from a measured channel."""

from collections.abc import Mapping
from typing import Any

from mnk.errors import DataError
from mnk.limits import MAX_CELL_VALUES

Cell = Mapping[str, Any]  # one entry of the config's `cells`, with its `name`
Selection = Mapping[str, Any]  # `positions`, a count or a list, and `seed` if they are random
SHAPE = (252_004, 64, 100)  # positions, antennas and subcarriers of one scenario of the dataset
# As listed by tester_classifier.py in ars205/ssl_wireless on GitHub, which reads the whole zip.
SCENARIOS = ("DIS_lab_LoS", "ULA_lab_LoS", "URA_lab_LoS", "URA_lab_nLoS")


def archive_of(cell: Cell) -> tuple[str, str]:
    """("mamimo" or "standin", the scenario), or two empty strings for an array file."""
    archive, colon, scenario = cell["source"].partition(":")
    return (archive, scenario) if colon and archive in ("mamimo", "standin") else ("", "")


def cell_title(name: str) -> str:
    """The schema keeps the prefix standin for synthetic cells."""
    return f"Cell {name}" + (
        " (synthetic data, not measurements)" if name.startswith("standin") else ""
    )


def selections(cell: Cell) -> list[Selection]:
    """That of the cell's sample, then that of the wider set that normalises it, if it has one."""
    own = {key: cell[key] for key in ("positions", "seed") if key in cell}
    return [own, {"positions": cell["normalise_over"]}] if cell.get("normalise_over") else [own]


def count_positions(selection: Selection) -> int:
    positions = selection["positions"]
    return len(positions) if isinstance(positions, list) else positions


def least_total(selection: Selection) -> int:
    """How many positions a source must have."""
    positions = selection["positions"]
    return max(positions) + 1 if isinstance(positions, list) else positions


def check_cell(cell: Cell, shape: tuple[int, ...]) -> None:
    """Refuse a cell that does not fit a source of (positions, antennas, subcarriers)."""
    positions, antennas, subcarriers = shape
    where = f"cell {cell['name']}: {cell['source']} has"
    if (count := max(map(least_total, selections(cell)))) > positions:
        raise DataError(f"{where} {positions:,} positions, fewer than the {count:,} asked for")
    values = sum(map(count_positions, selections(cell))) * len(cell["antennas"]) * subcarriers
    if values > MAX_CELL_VALUES:
        raise DataError(
            f"cell {cell['name']} is too large: positions × antennas × subcarriers is {values:,}"
            f" and the limit is {MAX_CELL_VALUES:,}; use fewer positions or antennas"
        )
    if (antenna := max(cell["antennas"])) >= antennas:
        raise DataError(f"{where} antennas 0 to {antennas - 1}, and no antenna {antenna}")
    if (subcarrier := cell["subcarrier"]) >= subcarriers:
        raise DataError(
            f"{where} subcarriers 0 to {subcarriers - 1}, and no subcarrier {subcarrier}"
        )
