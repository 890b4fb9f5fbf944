"""The numeric variables in users' .npy, .npz and MATLAB files. Nothing is ever unpickled."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import IO, Any, NamedTuple

import numpy as np

from mnk.errors import DataError, listing
from mnk.storage.store import DAMAGE

Source = Path | bytes


class Variable(NamedTuple):
    name: str
    shape: tuple[int, ...]  # as the tool that wrote it shows it
    from_matlab: bool
    load: Callable[[], Any]  # something that can be indexed
    is_reversed: bool = False  # as MATLAB stores the axes in HDF5

    def __str__(self) -> str:
        size = "×".join(map(str, self.shape)) if self.from_matlab else str(self.shape)
        return f"{self.name} of {'size' if self.from_matlab else 'shape'} {size}"

    def take(self, index: tuple[int | slice, ...]) -> np.ndarray:
        """MATLAB leaves trailing axes of length 1 out, so `index` may be the longer."""
        stored, own = self.load(), index[: len(self.shape)]
        block = np.asarray(stored[own[::-1]]).T if self.is_reversed else np.asarray(stored[own])
        if block.dtype.names == ("real", "imag"):
            block = block["real"] + 1j * block["imag"]
        added = sum(isinstance(item, slice) for item in index[len(self.shape) :])
        return block.reshape(block.shape + (1,) * added)


def unreadable(name: object, error: Exception) -> DataError:
    if "pickle" in str(error) or "Python objects" in str(error):
        return DataError(
            f"{name} is not a plain numeric array, and Python objects are never loaded"
        )
    return DataError(f"{name} is truncated or damaged ({error})")


def _stream(source: Source) -> IO[bytes]:
    return source.open("rb") if isinstance(source, Path) else io.BytesIO(source)


def _held(name: str, array: np.ndarray, from_matlab: bool = False) -> Variable:
    return Variable(name, array.shape, from_matlab, lambda: array)


def _npy(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Variable]:
    if isinstance(source, Path):
        yield _held("an array", np.load(source, mmap_mode="r", allow_pickle=False))
    else:
        yield _held("an array", np.load(io.BytesIO(source), allow_pickle=False))


def _npz(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Variable]:
    archive = stack.enter_context(np.load(stack.enter_context(_stream(source)), allow_pickle=False))
    for name in [wanted] if wanted and wanted in archive.files else archive.files:
        try:
            array = archive[name]
        except ValueError as error:
            if name == wanted or len(archive.files) == 1 or "pickle" not in str(error):
                raise
        else:
            if isinstance(array, np.ndarray) and array.dtype.kind in "iufcV":
                yield _held(name, array)


def _fields(name: str, value: Any) -> Iterator[Variable]:
    """A numeric array, or those in a single struct. Objects, text and cells are passed over."""
    if type(value) is not np.ndarray:
        return
    if value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _fields(f"{name}.{field}", value[field].item())
    elif value.dtype.kind in "iufc":
        yield _held(name, value, from_matlab=True)


def _matlab(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Variable]:
    from scipy.io import matlab

    def load(names: list[str] | None) -> list[Variable]:
        # Not through whosmat, which fails on a file that holds an object.
        with _stream(source) as stream, warnings.catch_warnings(action="ignore"):
            held = matlab.loadmat(stream, variable_names=names)
        return [found for name in held if name[:2] != "__" for found in _fields(name, held[name])]

    try:
        own = load([wanted.partition(".")[0]]) if wanted else []
        yield from own if wanted in [found.name for found in own] else load(None)
    except (matlab.MatReadError, IndexError, TypeError) as error:
        raise ValueError(error) from None


def _hdf5(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Variable]:
    try:
        import h5py
    except ImportError:
        raise DataError("a MATLAB v7.3 file needs: pip install h5py") from None

    def walk(group: Any, prefix: str) -> Iterator[Variable]:
        for name, item in group.items():
            if isinstance(item, h5py.Group) and not name.startswith("#"):
                yield from walk(item, f"{prefix}{name}.")
            elif isinstance(item, h5py.Dataset):
                is_text = item.attrs.get("MATLAB_class") in (b"char", "char")
                is_numeric = item.dtype.kind in "iufc" or item.dtype.names == ("real", "imag")
                if is_numeric and not is_text and "MATLAB_object_decode" not in item.attrs:
                    yield Variable(
                        name=prefix + name,
                        shape=item.shape[::-1],
                        from_matlab=True,
                        load=partial(group.get, name),
                        is_reversed=True,
                    )

    stream = stack.enter_context(_stream(source))
    return walk(stack.enter_context(h5py.File(stream, "r")), prefix="")


Loader = Callable[[Source, str | None, ExitStack], Iterator[Variable]]


def find_loader(source: Source) -> Loader | None:
    """By the content, and by the suffix only where that says nothing. None for other files."""
    with _stream(source) as stream:
        start = stream.read(520)
        if start.startswith(b"\x93NUMPY"):
            return _npy
        if b"\x89HDF" in (start[:4], start[512:516]):
            return _hdf5
        if start.startswith(b"MATLAB 5.0"):
            return _matlab
        if start.startswith(b"PK") and zipfile.is_zipfile(stream):
            names = zipfile.ZipFile(stream).namelist()
            return _npz if any(name.endswith(".npy") for name in names) else None
    suffix = source.suffix.lower() if isinstance(source, Path) else ""
    return {".mat": _matlab, ".npz": _npz}.get(suffix)


@contextmanager
def open_variable(
    source: Source, label: str, wanted: str | None, example: str
) -> Iterator[Variable]:
    """`example` shows how to name a variable, with {} for the name."""
    with ExitStack() as stack:
        try:
            if (loader := find_loader(source)) is None:
                raise DataError(f"{label} is not a .npy, .npz or .mat file, or is damaged")
            variables = list(loader(source, wanted, stack))
        except DataError:
            raise
        except (*DAMAGE, OSError) as error:
            raise unreadable(label, error) from None
        chosen = [v for v in variables if wanted in (None, v.name) or loader is _npy]
        if not variables:
            raise DataError(
                f"{label} holds no numeric array; cell arrays and arrays of structs are not read"
            )
        if len(chosen) != 1:
            largest = max(variables, key=lambda variable: np.prod(variable.shape))
            raise DataError(
                f"{label} holds {listing(variables, 20)}{f', and no {wanted}' if wanted else ''}; "
                f"choose one, as in {example.format(largest.name)}"
            )
        yield chosen[0]
