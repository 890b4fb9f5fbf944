"""Users' channel arrays: .npy, .npz and MATLAB .mat. Nothing is ever unpickled."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mnk.channels.cells import Cell
from mnk.errors import DataError
from mnk.storage.store import DAMAGE

AXES = ("position", "antenna", "subcarrier")


class ChannelArray(NamedTuple):
    shape: tuple[int, ...]  # (positions, antennas, subcarriers)
    snapshot: Callable[[int], np.ndarray]  # antennas × subcarriers at one position
    coordinates: np.ndarray | None = None  # of every position, where they are known

    def read(
        self, positions: Sequence[int], antennas: Any = slice(None), subcarriers: Any = slice(None)
    ) -> np.ndarray:
        """One position at a time, so that memory is in proportion to what is kept."""
        parts = [self.snapshot(place)[antennas][:, subcarriers].copy() for place in positions]
        return np.array(parts, dtype=np.complex128)


@contextmanager
def open_array(cell: Cell) -> Iterator[ChannelArray]:
    path, axes = Path(cell["source"]), list(cell.get("axes", AXES))
    if not path.is_file():
        raise DataError(f"cell {cell['name']}: there is no file {path}")
    with _open_variable(path, cell.get("variable")) as (stored, transposed):
        is_complex_pair = stored.dtype.names == ("real", "imag")
        if stored.ndim != 3 or not (is_complex_pair or stored.dtype.kind in "iufc"):
            raise DataError(
                f"{path} must hold numbers along three axes ({', '.join(axes)}), "
                f"not {stored.dtype} of shape {stored.shape}"
            )
        order = [(axes[::-1] if transposed else axes).index(axis) for axis in AXES]

        def snapshot(position: int) -> np.ndarray:
            block = np.asarray(stored[(slice(None),) * order[0] + ([position],)])
            if is_complex_pair:
                block = block["real"] + 1j * block["imag"]
            if block.dtype.kind != "c" and (block < 0).any():
                raise DataError(
                    f"{path} holds negative real numbers (decibels?); "
                    "it must hold complex coefficients or their linear amplitudes"
                )
            return block.transpose(order)[0]

        yield ChannelArray(tuple(stored.shape[axis] for axis in order), snapshot)


@contextmanager
def _open_variable(path: Path, variable: str | None) -> Iterator[tuple[Any, bool]]:
    """The array, and whether its axes are stored in reverse, as MATLAB does in HDF5."""
    suffix = path.suffix.lower()
    if suffix not in (".npy", ".npz", ".mat"):
        raise DataError(f"{path} must be a .npy, .npz or .mat file")
    with path.open("rb") as stream:
        start = stream.read(520)
    if suffix == ".mat" and b"\x89HDF" in (start[:4], start[512:516]):
        with _open_hdf5(path) as file:
            names = [name for name in file if hasattr(file[name], "dtype")]
            yield file[_choose(path, names, variable)], True
        return
    try:
        stored = _load_matlab(path, variable) if suffix == ".mat" else _load_numpy(path, variable)
    except DataError:
        raise
    except (*DAMAGE, OSError) as error:
        raise unreadable(path, error) from None
    yield stored, False


def unreadable(path: object, error: Exception) -> DataError:
    if "pickle" in str(error) or "Python objects" in str(error):
        return DataError(
            f"{path} is not a plain numeric array, and Python objects are never loaded"
        )
    return DataError(f"{path} is truncated or damaged ({error})")


def _load_numpy(path: Path, variable: str | None) -> np.ndarray:
    loaded = np.load(path, mmap_mode="r", allow_pickle=False)
    if isinstance(loaded, np.ndarray):
        return loaded
    with loaded:
        return loaded[_choose(path, loaded.files, variable)]


def _load_matlab(path: Path, variable: str | None) -> np.ndarray:
    from scipy.io import matlab

    try:
        name = _choose(path, [entry[0] for entry in matlab.whosmat(path)], variable)
        return matlab.loadmat(path, variable_names=[name])[name]
    except (matlab.MatReadError, IndexError, TypeError) as error:
        raise unreadable(path, error) from None


def _open_hdf5(path: Path) -> Any:
    try:
        import h5py
    except ImportError:
        raise DataError(f"{path} is a MATLAB v7.3 file, which needs: pip install h5py") from None
    try:
        return h5py.File(path, "r")
    except OSError as error:
        raise unreadable(path, error) from None


def _choose(path: Path, names: list[str], variable: str | None) -> str:
    if variable is None and len(names) == 1:
        return names[0]
    if variable is None or variable not in names:
        raise DataError(
            f"{path} holds {', '.join(names) or 'nothing'}; set the cell's `variable` to one"
            + (f", not {variable}" if variable else "")
        )
    return variable
