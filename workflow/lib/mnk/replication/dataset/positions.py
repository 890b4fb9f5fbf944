"""Which positions a cell takes, and how well they cover the measured area."""

import numpy as np

from mnk.replication.config.cells import Selection
from mnk.seeds import stream

_SQUARES = 10  # along each side of the area
_POOR = 0.75  # of the squares that random positions would reach


def spaced_positions(total: int, count: int) -> list[int]:
    return np.round(np.linspace(0, total - 1, count)).astype(int).tolist()


def chosen_positions(selection: Selection, total: int) -> list[int]:
    positions = selection["positions"]
    if isinstance(positions, list):
        return positions
    if "seed" in selection:
        rng = stream(selection["seed"], "positions", total)
        return np.sort(rng.choice(total, positions, replace=False)).tolist()
    return spaced_positions(total, positions)


def coverage_caution(coordinates: np.ndarray, positions: list[int]) -> str | None:
    """Evenly spaced indices can fall on a few lines of a grid that was scanned row by row."""
    plane = coordinates[:, :2].astype(float)
    if len(plane) <= max(positions) or not np.isfinite(plane).all():
        return None
    places = (plane - plane.min(axis=0)) / np.maximum(np.ptp(plane, axis=0), 1e-300)
    column, row = np.minimum(places * _SQUARES, _SQUARES - 1).astype(int).T
    squares = _SQUARES * row + column
    _, counts = np.unique(squares, return_counts=True)
    shares = counts / len(squares)
    chance_of_a_visit = 1 - (1 - shares) ** len(positions)
    reached, expected = len(set(squares[positions])), chance_of_a_visit.sum()
    if reached >= _POOR * expected:
        return None
    return (
        f"the positions cover the area poorly: they reach {reached} of its {len(shares)} squares, "
        f"where random ones would reach about {expected:.0f}; set sampling: random"
    )
