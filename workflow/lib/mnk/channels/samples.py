"""From measured coefficients to the paper's input matrix (its equation 19)."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mnk.channels.arrays import ChannelArray
from mnk.channels.cells import Cell, check_cell, position_counts, spaced_positions
from mnk.errors import DataError, listing
from mnk.storage import store
from mnk.types import Floats


class Channel(NamedTuple):
    """A cell's antennas at its positions, on every subcarrier so that a sweep can reuse them."""

    cell: Cell
    total: int  # positions in the source
    coefficients: np.ndarray  # (positions, k, subcarriers)
    wider: np.ndarray  # the same for `normalise_over`; empty without it

    def save(self, path: Path) -> None:
        header = {"cell": self.cell, "total": self.total}
        store.save(path, header, {"sample": self.coefficients, "wider": self.wider})

    @classmethod
    def load(cls, path: Path) -> "Channel":
        header, arrays = store.load(path)
        return cls(header["cell"], header["total"], arrays["sample"], arrays["wider"])


class Sample(NamedTuple):
    positions: list[int]
    powers: Floats  # (n, k), normalised
    zeros: list[int]  # positions left out for an exactly zero coefficient
    outliers: list[int]

    @property
    def y(self) -> Floats:
        return np.sqrt(self.powers.cumsum(axis=1))


def subsample(cell: Cell, source: ChannelArray) -> Channel:
    check_cell(cell, source.shape)
    total = source.shape[0]
    own, *wider = (
        source.read(spaced_positions(total, count))[:, cell["antennas"]].astype(np.complex128)
        for count in position_counts(cell)
    )
    return Channel(cell, total, own, wider[0] if wider else own[:0])


def _nonzero_amplitudes(channel: Channel, block: np.ndarray, subcarrier: int) -> tuple[Any, Any]:
    """Amplitudes at the positions with no zero coefficient, and which positions those are."""
    amplitudes = np.abs(block[:, :, subcarrier])
    where = f"cell {channel.cell['name']}, subcarrier {subcarrier}"
    positions = np.array(spaced_positions(channel.total, len(block)))
    if (gaps := ~np.isfinite(amplitudes).all(axis=1)).any():
        raise DataError(f"{where}: NaN or infinite at position {listing(positions[gaps].tolist())}")
    kept = (amplitudes > 0).all(axis=1)
    if kept.sum() < 2:
        raise DataError(f"{where}: fewer than 2 positions are free of zero coefficients")
    return amplitudes[kept], kept


def normalise(channel: Channel, subcarrier: int) -> Sample:
    """Divide each antenna's power by its mean, after leaving out positions with a zero."""
    amplitudes, kept = _nonzero_amplitudes(channel, channel.coefficients, subcarrier)
    basis = amplitudes
    if len(channel.wider):
        basis, _ = _nonzero_amplitudes(channel, channel.wider, subcarrier)
    peak = basis.max(axis=0)  # dividing first keeps the squares in range
    powers = (amplitudes / peak) ** 2 / ((basis / peak) ** 2).mean(axis=0)
    outlying = np.zeros(len(powers), dtype=bool)
    if fence := channel.cell.get("outlier_fence"):
        lower, upper = np.quantile(powers, [0.25, 0.75], axis=0)
        reach = fence * (upper - lower)
        outlying = ((powers < lower - reach) | (powers > upper + reach)).any(axis=1)
    positions = np.array(spaced_positions(channel.total, len(channel.coefficients)))
    sample = Sample(
        positions=positions[kept][~outlying].tolist(),
        powers=powers[~outlying],
        zeros=positions[~kept].tolist(),
        outliers=positions[kept][outlying].tolist(),
    )
    if len(sample.powers) < 2 or np.ptp(sample.powers, axis=0).max() < 1e-12:
        raise DataError(
            f"cell {channel.cell['name']}, subcarrier {subcarrier}: the powers that remain are "
            "constant, so no finite estimate exists"
        )
    return sample


def save_sample(path: Path, channel: Channel, sample: Sample) -> None:
    facts = {name: getattr(sample, name) for name in ("positions", "zeros", "outliers")}
    header = {"cell": channel.cell, "total": channel.total, **facts}
    store.save(path, header, {"powers": sample.powers, "y": sample.y})
