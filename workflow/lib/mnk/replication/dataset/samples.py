"""From measured coefficients to the paper's input matrix (its equation 19)."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mnk.errors import DataError, listing
from mnk.files import store
from mnk.files.arrays import ChannelArray
from mnk.radio.recording import Prepared, find_resolution, prepare
from mnk.replication.config.cells import Cell, Selection, check_cell, selections
from mnk.replication.dataset.positions import chosen_positions, coverage_caution
from mnk.types import Flags, Floats


class Channel(NamedTuple):
    """A cell's antennas at its positions, on every subcarrier so that a sweep can reuse them."""

    cell: Cell
    total: int  # positions in the source
    coefficients: np.ndarray  # (positions, k, subcarriers)
    wider: np.ndarray  # the same for `normalise_over`; empty without it
    cautions: Sequence[str] = ()

    def save(self, path: Path) -> None:
        header = {"cell": self.cell, "total": self.total, "cautions": self.cautions}
        store.save(path, header, {"sample": self.coefficients, "wider": self.wider})

    @classmethod
    def load(cls, path: Path) -> "Channel":
        header, arrays = store.load(path)
        return cls(
            header["cell"],
            header["total"],
            arrays["sample"],
            arrays["wider"],
            header.get("cautions", ()),
        )


class Sample(NamedTuple):
    positions: list[int]
    powers: Floats  # (n, k), normalised
    zeros: list[int]  # positions left out for an exactly zero coefficient
    outliers: list[int]
    resolution: float = 0.0  # the step of rounded decibels

    @property
    def y(self) -> Floats:
        return np.sqrt(self.powers.cumsum(axis=1))


def subsample(cell: Cell, source: ChannelArray) -> Channel:
    check_cell(cell, source.shape)
    total = source.shape[0]
    own, *wider = selections(cell)
    positions = chosen_positions(own, total)
    coefficients = source.read(positions, cell["antennas"])
    for_normalising = coefficients[:0]
    if wider:
        for_normalising = source.read(chosen_positions(wider[0], total), cell["antennas"])
    cautions = list(source.cautions)
    if source.coordinates is not None and (poor := coverage_caution(source.coordinates, positions)):
        cautions.append(poor)
    return Channel(cell, total, coefficients, for_normalising, cautions)


def _nonzero_amplitudes(
    channel: Channel, block: np.ndarray, selection: Selection, subcarrier: int
) -> tuple[Floats, Flags]:
    """Amplitudes at the positions with no zero coefficient, and which positions those are."""
    amplitudes = np.abs(block[:, :, subcarrier])
    where = f"cell {channel.cell['name']}, subcarrier {subcarrier}"
    positions = np.array(chosen_positions(selection, channel.total))
    if (gaps := ~np.isfinite(amplitudes).all(axis=1)).any():
        raise DataError(f"{where}: NaN or infinite at position {listing(positions[gaps].tolist())}")
    kept = (amplitudes > 0).all(axis=1)
    if kept.sum() < 2:
        raise DataError(f"{where}: fewer than 2 positions are free of zero coefficients")
    return amplitudes[kept], kept


def _outlying(powers: Floats, fence: float | None) -> Flags:
    """The rows with a power more than `fence` interquartile ranges beyond a quartile."""
    if not fence:
        return np.zeros(len(powers), dtype=bool)
    lower, upper = np.quantile(powers, [0.25, 0.75], axis=0)
    reach = fence * (upper - lower)
    return ((powers < lower - reach) | (powers > upper + reach)).any(axis=1)


def normalise(channel: Channel, subcarrier: int) -> Sample:
    """Divide each antenna's power by its mean, after leaving out positions with a zero."""
    own, *wider = selections(channel.cell)
    amplitudes, kept = _nonzero_amplitudes(channel, channel.coefficients, own, subcarrier)
    basis = amplitudes
    if len(channel.wider):
        basis, _ = _nonzero_amplitudes(channel, channel.wider, wider[0], subcarrier)
    peak = basis.max(axis=0)  # dividing first keeps the squares in range
    powers = (amplitudes / peak) ** 2 / ((basis / peak) ** 2).mean(axis=0)
    outlying = _outlying(powers, channel.cell.get("outlier_fence"))
    in_decibels = channel.cell.get("kind") == "db"
    positions = np.array(chosen_positions(own, channel.total))
    sample = Sample(
        positions=positions[kept][~outlying].tolist(),
        powers=powers[~outlying],
        zeros=positions[~kept].tolist(),
        outliers=positions[kept][outlying].tolist(),
        resolution=find_resolution(20 * np.log10(amplitudes)) if in_decibels else 0.0,
    )
    if len(sample.powers) < 2 or np.ptp(sample.powers, axis=0).max() < 1e-12:
        raise DataError(
            f"cell {channel.cell['name']}, subcarrier {subcarrier}: the powers that remain are "
            "constant, so no finite estimate exists"
        )
    return sample


def as_prepared(powers: Floats, resolution: float) -> Prepared:
    """As in the paper, resamples of a cell are not normalised again."""
    if resolution:
        return prepare(10 * np.log10(powers), "db", resolution=resolution)
    return prepare(powers, "powers")


def as_measured(
    channel: Channel, positions: Sequence[int], zeros: Sequence[int], *, normalise: bool = False
) -> Prepared:
    """The cell's subcarrier at these positions, in the unit of its source."""
    cell = channel.cell
    place = {p: i for i, p in enumerate(chosen_positions(selections(cell)[0], channel.total))}
    block = channel.coefficients[[place[p] for p in positions], :, cell["subcarrier"]]
    kind, amplitudes = cell.get("kind", "amplitudes"), np.abs(block)
    forms = {"amplitudes": amplitudes, "powers": amplitudes**2, "db": 20 * np.log10(amplitudes)}
    return prepare(forms[kind], kind, normalise=normalise)._replace(zeros_dropped=len(zeros))


def save_sample(
    path: Path,
    sample: Sample,
    *,
    cell: Cell,
    total: int,
    cautions: Sequence[str] = (),
    description: str = "",
) -> None:
    """With what its table's notes need. A `description` replaces the note on its positions."""
    header = {
        "cell": cell,
        "total": total,
        "cautions": cautions,
        "positions": sample.positions,
        "zeros": sample.zeros,
        "outliers": sample.outliers,
        "resolution": sample.resolution,
    }
    if description:
        header["description"] = description
    store.save(path, header, {"powers": sample.powers, "y": sample.y})
