"""A channel as positions × antennas × subcarriers, from an array with any number of axes."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mnk.channels.array_files import Variable, open_variable
from mnk.channels.cells import Cell
from mnk.errors import DataError, listing

AXES = ("position", "antenna", "subcarrier")
Axes = Sequence[str | int]
_BLOCK_VALUES = 2**22


class ChannelArray(NamedTuple):
    shape: tuple[int, ...]  # (positions, antennas, subcarriers)
    snapshot: Callable[[int], np.ndarray]  # antennas × subcarriers at one position
    coordinates: np.ndarray | None = None  # of every position, where they are known
    blocks: Callable[[], Iterable[np.ndarray]] = tuple  # an array file's positions, many at a time

    def read(
        self, positions: Sequence[int], antennas: Any = slice(None), subcarriers: Any = slice(None)
    ) -> np.ndarray:
        """One position at a time, so that memory is in proportion to what is kept."""
        parts = [self.snapshot(place)[antennas][:, subcarriers].copy() for place in positions]
        return np.array(parts, dtype=np.complex128)


def as_channel(
    variable: Variable, axes: Axes | None, label: str, example: Callable[[Axes], str]
) -> ChannelArray:
    """`axes` names each axis, or fixes it at an index. `example` spells such a list."""
    shape, chosen = variable.shape, list(AXES if axes is None else axes)
    if variable.from_matlab and axes is not None:
        shape += (1,) * (len(chosen) - len(shape))
    named = [axis for axis in chosen if isinstance(axis, str)]
    are_distinct_and_known = len(set(named) & set(AXES)) == len(named)
    if len(chosen) != len(shape) or "position" not in named or not are_distinct_and_known:
        raise DataError(
            f"{label} holds {variable}; say what each of its {len(variable.shape)} axes is, in that"
            f" order, as in {example(_guess(variable.shape))}, which is only a guess from their"
            " lengths. One is position, antenna and subcarrier are optional, and a number fixes an"
            " axis at that index"
        )
    for place, (axis, length) in enumerate(zip(chosen, shape, strict=True), start=1):
        if not length or (isinstance(axis, int) and axis >= length):
            raise DataError(
                f"{label} holds {variable}, whose axis {place} has no index {axis if length else 0}"
            )

    def block(positions: slice) -> np.ndarray:
        slices = dict.fromkeys(AXES, slice(None)) | {"position": positions}
        index = tuple(axis if isinstance(axis, int) else slices[axis] for axis in chosen)
        found = variable.take(index)
        if found.dtype.kind not in "iufc":
            raise DataError(f"{label} must hold numbers, not {found.dtype}")
        unnamed = [axis for axis in AXES if axis not in named]
        padded, order = found.reshape(found.shape + (1,) * len(unnamed)), named + unnamed
        return padded.transpose([order.index(axis) for axis in AXES])

    lengths = dict(zip(chosen, shape, strict=True))
    total, antennas, subcarriers = (lengths.get(axis, 1) for axis in AXES)
    step = max(1, _BLOCK_VALUES // (antennas * subcarriers))
    return ChannelArray(
        shape=(total, antennas, subcarriers),
        snapshot=lambda position: block(slice(position, position + 1))[0],
        blocks=lambda: (block(slice(start, start + step)) for start in range(0, total, step)),
    )


def _guess(shape: tuple[int, ...]) -> Axes:
    """An example only: the longest axis as positions, then subcarriers, then antennas."""
    by_length = sorted(range(len(shape)), key=lambda place: -shape[place])
    names = dict(zip(by_length, ("position", "subcarrier", "antenna"), strict=False))
    return [
        names.get(place, 0) if shape[place] > 1 or place == by_length[0] else 0
        for place in range(len(shape))
    ]


def _amplitudes(values: np.ndarray, kind: str, path: Path) -> np.ndarray:
    if values.dtype.kind == "c":
        if kind != "amplitudes":
            raise DataError(f"{path} holds complex coefficients, so its cell takes no kind")
        return values
    if kind == "db":
        return 10 ** (values.astype(float) / 20)
    if (values < 0).any():
        raise DataError(f"{path} holds negative real numbers; if they are decibels, set kind: db")
    return np.sqrt(values.astype(float)) if kind == "powers" else values


@contextmanager
def open_array(cell: Cell) -> Iterator[ChannelArray]:
    """A cell's array file, as complex coefficients or amplitudes."""
    path, kind = Path(cell["source"]), cell.get("kind", "amplitudes")
    if not path.is_file():
        raise DataError(f"cell {cell['name']}: there is no file {path}")
    with open_variable(path, str(path), cell.get("variable"), "variable: {}") as variable:
        array = as_channel(
            variable, cell.get("axes"), str(path), lambda axes: f"axes: [{listing(axes, 99)}]"
        )
        yield ChannelArray(
            array.shape, lambda position: _amplitudes(array.snapshot(position), kind, path)
        )
