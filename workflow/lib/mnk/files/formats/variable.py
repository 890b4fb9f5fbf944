"""What a loader finds in a file: arrays of numbers, and things that it can only name."""

import io
import math
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from pathlib import Path
from typing import IO, NamedTuple

import numpy as np

from mnk.errors import DataError
from mnk.limits import MAX_FILE_BYTES

Source = Path | bytes
Index = tuple[int | slice, ...]

# Neither HDF5 nor C has one name for the parts of a complex number.
_PARTS = [("r", "i"), ("re", "im"), ("real", "imag"), ("real", "imaginary"), ("i", "q")]


def open_stream(source: Source) -> IO[bytes]:
    return source.open("rb") if isinstance(source, Path) else io.BytesIO(source)


def content_of(stream: IO[bytes] | io.BufferedIOBase) -> bytes:
    if len(content := stream.read(MAX_FILE_BYTES + 1)) > MAX_FILE_BYTES:
        raise DataError(f"is larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB; use a subsample")
    return content


def part_names(dtype: np.dtype) -> list[str]:
    """The real and the imaginary field, if these are records of complex numbers."""
    fields = {name.lower(): name for name in dtype.names or ()}
    for real, imaginary in _PARTS:
        if fields.keys() == {real, imaginary} and dtype[0].kind in "iuf":
            return [fields[real], fields[imaginary]]
    return []


class Variable(NamedTuple):
    name: str
    shape: tuple[int, ...]  # as the tool that wrote it shows it
    read: Callable[[Index], np.ndarray]  # with one item for each axis
    from_matlab: bool = False  # or from Octave
    is_coordinate: bool = False  # it labels an axis of other variables
    notes: tuple[str, ...] = ()  # on how the stored numbers became its values

    def __str__(self) -> str:
        if self.from_matlab:
            return f"{self.name} of size {'×'.join(map(str, self.shape or (1, 1)))}"
        return f"{self.name} of shape {self.shape}"

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def could_be_data(self) -> bool:
        return self.size > 1 and not self.is_coordinate

    def take(self, index: Index) -> np.ndarray:
        """MATLAB leaves trailing axes of length 1 out, so `index` may be the longer."""
        block = np.asarray(self.read(index[: len(self.shape)]))
        if parts := part_names(block.dtype):
            block = block[parts[0]] + 1j * block[parts[1]]
        added = sum(isinstance(item, slice) for item in index[len(self.shape) :])
        return block.reshape(block.shape + (1,) * added)

    def whole(self) -> np.ndarray:
        return self.take((slice(None),) * len(self.shape))

    def corner(self) -> np.ndarray:
        """The first few thousand values at most, to judge the rest by."""
        long_axes = sum(length > 2 for length in self.shape)
        reach = max(2, int(4096 ** (1 / max(1, long_axes))))
        return self.take((slice(reach),) * len(self.shape))


class Unread(NamedTuple):
    name: str
    what: str = ""  # as in "a cell array"; empty if it was not looked at
    could_be_data: bool = False

    def __str__(self) -> str:
        return f"{self.name} ({self.what})" if self.what else self.name


Entry = Variable | Unread

TEXT, EMPTY, LOGICAL = "text", "empty", "logical values"
CELLS, STRUCTS, SPARSE = "a cell array", "a struct array", "a sparse matrix"


def last_saved(saved: Iterable[tuple[str, list[Entry]]]) -> Iterator[Entry]:
    """Each top-level variable with its entries. As in `load`, a later one replaces its namesake."""
    return chain.from_iterable(dict(saved).values())


def held(name: str, array: np.ndarray, from_matlab: bool = False) -> Entry:
    variable = Variable(name, array.shape, array.__getitem__, from_matlab)
    return variable if array.size else Unread(name, EMPTY)


def container(name: str, what: str, contents: Iterable[Entry]) -> Unread:
    """A container of words alone, such as a list of labels, cannot be the data."""
    has_numbers = any(isinstance(entry, Variable) or entry.could_be_data for entry in contents)
    return Unread(name, what, has_numbers)


def matlab_object(name: str, matlab_class: str) -> Unread:
    harmless = ("string", "datetime", "duration", "categorical", "function_handle")
    return Unread(name, f"an object of class {matlab_class}", matlab_class not in harmless)
