"""A channel as positions × antennas × subcarriers, from an array with any number of axes."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from mnk.errors import DataError
from mnk.files.formats.variable import Index, Variable
from mnk.findings import Finding
from mnk.wording import Message, Options, Refusal

AXES = ("position", "antenna", "subcarrier")
Axes = Sequence[str | int]
_BLOCK_VALUES = 2**22


class Layout(NamedTuple):
    """What the user says of an array's axes."""

    axes: Axes  # each one's name, or the index that it is fixed at
    iq: bool = False  # whether a further, last axis holds the real and imaginary parts
    subcarrier: int = 0  # the one that was asked for

    @property
    def options(self) -> Options:
        options = Options(*["iq"] * self.iq, axes=list(self.axes))
        if "subcarrier" in self.axes or self.subcarrier:  # without that axis, there is only 0
            options["subcarrier"] = self.subcarrier * ("subcarrier" in self.axes)
        return options


class ChannelArray(NamedTuple):
    shape: tuple[int, ...]  # (positions, antennas, subcarriers)
    snapshot: Callable[[int], np.ndarray]  # antennas × subcarriers at one position
    coordinates: np.ndarray | None = None  # of every position, where they are known
    blocks: Callable[[], Iterable[np.ndarray]] = tuple  # an array file's positions, many at a time
    doubts: Sequence[Finding] = ()  # on how its file was read
    cautions: Sequence[str] = ()  # for the notes of a cell's table
    layout: Layout = Layout(AXES)  # that of its file
    on_negatives: Message = ""  # advice, if its last axis seems to hold real and imaginary parts

    def read(
        self, positions: Sequence[int], antennas: Any = slice(None), subcarriers: Any = slice(None)
    ) -> np.ndarray:
        """One position at a time, so that memory is in proportion to what is kept."""
        parts = [self.snapshot(place)[antennas][:, subcarriers].copy() for place in positions]
        return np.array(parts, dtype=np.complex128)


def _paired(variable: Variable, label: str) -> Variable:
    if not _could_be_pairs(variable):
        is_complex = np.iscomplexobj(variable.corner())
        cause = "is complex already" if is_complex else "has no last axis of length 2"
        raise Refusal(f"{label} holds {variable}, which {cause}, so leave out ", Options("iq"))

    def read(index: Index) -> np.ndarray:
        parts = variable.take((*index, slice(None)))
        return parts[..., 0] + 1j * parts[..., 1]

    return variable._replace(shape=variable.shape[:-1], read=read)


def from_parts(real: Variable, imaginary: Variable) -> Variable:
    def read(index: Index) -> np.ndarray:
        return real.take(index) + 1j * imaginary.take(index)

    return real._replace(name=f"{real.name}+{imaginary.name}", read=read)


def _could_be_pairs(variable: Variable) -> bool:
    has_pairs = len(variable.shape) > 1 and variable.shape[-1] == 2
    return has_pairs and variable.corner().dtype.kind in "iuf"


def _pairs_advice(variable: Variable, layout: Layout) -> Message:
    """Empty unless both parts take both signs, unlike powers, a marker and most decibels."""
    if layout.iq or not _could_be_pairs(variable):
        return ""
    parts = variable.corner().reshape(-1, 2).T
    if not all(len(np.unique(part[part < 0])) > 3 and (part > 0).any() for part in parts):
        return ""
    axes, layout = layout.axes, layout._replace(iq=True)
    options = _examples(variable.shape[:-1], layout)
    if len(axes) == len(variable.shape) and _are_valid(axes[:-1]):  # so keep what the user said
        options = layout._replace(axes=axes[:-1]).options
    return "if its last axis holds real and imaginary parts, use ", options, "; if not, "


def _examples(shape: tuple[int, ...], layout: Layout) -> Message:
    guess = layout._replace(axes=_guess(shape))
    if "antenna" in guess.axes or "subcarrier" not in guess.axes:
        return guess.options
    other = guess._replace(axes=["antenna" if a == "subcarrier" else a for a in guess.axes])
    return other.options, " for antennas, or ", guess.options, " for subcarriers"


def _are_valid(axes: Axes) -> bool:
    others = [axis for axis in axes if isinstance(axis, str) and axis != "position"]
    return "position" in axes and len(set(others) & set(AXES)) == len(others)


def _unclear_axes(variable: Variable, layout: Layout, label: str) -> Refusal:
    shape = variable.shape[:-1] if layout.iq else variable.shape
    which = f"{len(shape)} axes before the last" if layout.iq else f"{len(shape)} axes"
    return Refusal(
        f"{label} holds {variable}; ",
        _pairs_advice(variable, layout),
        f"say what each of its {which} is, in that order, as in ",
        _examples(shape, layout),
        ". The names of the axes are only a guess from their lengths. At least one is position,"
        " and several such are pooled; antenna and subcarrier are optional, and a number fixes an"
        " axis at that index",
    )


def as_channel(variable: Variable, layout: Layout, label: str) -> ChannelArray:
    """Positions on several axes are counted with the last of those axes running fastest."""
    values = _paired(variable, label) if layout.iq else variable
    shape, axes = values.shape, layout.axes
    if values.from_matlab:
        shape += (1,) * (len(axes) - len(shape))
    if len(axes) != len(shape) or not _are_valid(axes):
        raise _unclear_axes(variable, layout, label)
    for place, (axis, length) in enumerate(zip(axes, shape, strict=True), start=1):
        if isinstance(axis, int) and axis >= length:
            raise DataError(f"{label} holds {variable}, whose axis {place} has no index {axis}")
    named = [axis for axis in axes if isinstance(axis, str)]
    order = sorted(range(len(named)), key=lambda place: AXES.index(named[place]))
    grid = [length for axis, length in zip(axes, shape, strict=True) if axis == "position"]
    lengths = dict(zip(axes, shape, strict=True))
    antennas, subcarriers = lengths.get("antenna", 1), lengths.get("subcarrier", 1)

    def block(*ranges: slice) -> np.ndarray:
        """`ranges` are those of the first axes of positions; every other named axis is whole."""
        index = [axis if isinstance(axis, int) else slice(None) for axis in axes]
        places = [place for place, axis in enumerate(axes) if axis == "position"]
        for place, positions in zip(places, ranges, strict=False):
            index[place] = positions
        found = values.take(tuple(index))
        if found.dtype.kind not in "iufc":
            raise DataError(f"{label} must hold numbers, not {found.dtype}")
        return found.transpose(order).reshape(-1, antennas, subcarriers)

    def snapshot(position: int) -> np.ndarray:
        return block(*(slice(int(i), int(i) + 1) for i in np.unravel_index(position, grid)))[0]

    step = max(1, _BLOCK_VALUES // (math.prod(grid[1:]) * antennas * subcarriers))
    return ChannelArray(
        shape=(math.prod(grid), antennas, subcarriers),
        snapshot=snapshot,
        blocks=lambda: (block(slice(start, start + step)) for start in range(0, grid[0], step)),
        layout=layout,
        on_negatives=_pairs_advice(variable, layout),
    )


def side_by_side(channels: list[ChannelArray]) -> ChannelArray:
    """Channels of one shape, with the antennas of each after those of the one before."""
    positions, antennas, subcarriers = channels[0].shape
    return channels[0]._replace(
        shape=(positions, antennas * len(channels), subcarriers),
        snapshot=lambda position: np.vstack([each.snapshot(position) for each in channels]),
        blocks=lambda: map(np.hstack, zip(*(each.blocks() for each in channels), strict=True)),
    )


def _guess(shape: tuple[int, ...]) -> Axes:
    """An example only: the longest axis as positions, then subcarriers, then antennas."""
    by_length = sorted(range(len(shape)), key=lambda place: -shape[place])
    names = dict(zip(by_length, ("position", "subcarrier", "antenna"), strict=False))
    return [
        names.get(place, 0) if shape[place] > 1 or place == by_length[0] else 0
        for place in range(len(shape))
    ]
