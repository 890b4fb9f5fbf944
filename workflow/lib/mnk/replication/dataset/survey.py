"""Whether a cell is typical: other antennas and subcarriers at the same positions."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np

from mnk.errors import DataError
from mnk.files.arrays import ChannelArray
from mnk.replication.config.cells import Cell, check_cell, selections
from mnk.replication.dataset.positions import chosen_positions, spaced_positions
from mnk.replication.dataset.samples import Channel
from mnk.replication.dataset.sweep import tested_subcarrier
from mnk.seeds import stream
from mnk.types import Floats, Row

CORRELATION_COLUMNS = [
    "axis",
    "distance",
    "median",
    "lower_quartile",
    "upper_quartile",
    "pairs",
    "n",
]
_MOST_POSITIONS = 200


def survey_block(cell: Cell, source: ChannelArray) -> tuple[list[int], np.ndarray]:
    """The cell's positions, thinned evenly if they are many, on every antenna and subcarrier."""
    check_cell(cell, source.shape)
    positions = chosen_positions(selections(cell)[0], source.shape[0])
    if len(positions) > _MOST_POSITIONS:
        positions = [positions[i] for i in spaced_positions(len(positions), _MOST_POSITIONS)]
    return positions, source.read(positions)


def survey(
    cell: Cell, positions: list[int], block: np.ndarray, *, draws: int, resamples: int, seed: int
) -> Iterator[Row]:
    """The MLE and its tests on random ordered pairs and subcarriers, each drawn at most once."""
    _, antennas, subcarriers = block.shape
    pairs = [list(pair) for pair in permutations(range(antennas), min(antennas, 2))]
    choices = len(pairs) * subcarriers
    rng = stream(seed, "survey", cell["name"])
    drawn = rng.choice(choices, min(draws, choices), replace=False)
    # Without the cell's outlier rule and wider normalisation, which were chosen for its own pair.
    plain = {"name": cell["name"], "positions": positions, "kind": cell.get("kind")}
    for index in sorted(drawn.tolist()):
        pair, subcarrier = pairs[index // subcarriers], index % subcarriers
        channel = Channel(plain, max(positions) + 1, coefficients=block[:, pair], wider=block[:0])
        names: Row = {"antennas": " ".join(map(str, pair)), "subcarrier": subcarrier}
        try:
            _, test = tested_subcarrier(channel, subcarrier, resamples, rng)
        except DataError as error:
            yield names | {"note": str(error)}
            continue
        fitted = {"n": test.fit.n, **dict(zip(test.fit.names, test.fit.m, strict=False))}
        p_values = {f"{name}_p": p for name, p in test.pvalue.items()}
        yield names | fitted | p_values | {"note": "; ".join(test.fit.warnings)}


def _by_distance(powers: Floats, axis: str) -> Iterator[Row]:
    """`powers` is (positions, along the axis, across it)."""
    with np.errstate(invalid="ignore", divide="ignore"):  # a constant power has no correlation
        standard = (powers - powers.mean(axis=0)) / powers.std(axis=0)
    length = powers.shape[1]
    for distance in range(1, length):
        products = np.einsum(
            "pij,pij->ij", standard[:, distance:], standard[:, : length - distance]
        )
        found = products[np.isfinite(products)] / len(powers)
        if len(found):
            lower, median, upper = np.quantile(found, [0.25, 0.5, 0.75]).tolist()
            values = (axis, distance, median, lower, upper, len(found), len(powers))
            yield dict(zip(CORRELATION_COLUMNS, values, strict=True))


def correlations(block: np.ndarray) -> Iterator[Row]:
    """Of power over positions, by the difference of two subcarriers' or antennas' indices."""
    amplitudes = np.abs(block)
    powers = (amplitudes / np.nanmax(amplitudes)) ** 2
    yield from _by_distance(powers.transpose(0, 2, 1), "subcarrier")
    yield from _by_distance(powers, "antenna")
