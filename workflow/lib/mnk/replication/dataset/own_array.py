"""A cell whose source is an array file of the user's own."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from mnk.errors import DataError, listing
from mnk.files.arrays import ChannelArray, Layout
from mnk.files.opening import Spelling, open_file
from mnk.files.request import Request


def _amplitudes(values: np.ndarray, kind: str, path: Path, advice: str) -> np.ndarray:
    if values.dtype.kind == "c":
        if kind != "amplitudes":
            raise DataError(f"{path} holds complex coefficients, so its cell takes no kind")
        return values
    if kind == "db":
        return 10 ** (values.astype(float) / 20)
    if (values < 0).any():
        raise DataError(
            f"{path} holds negative real numbers; {advice}if they are decibels, set kind: db"
        )
    return np.sqrt(values.astype(float)) if kind == "powers" else values


def _as_keys(layout: Layout) -> str:
    return "iq: true, " * layout.iq + f"axes: [{listing(layout.axes, 99)}]"


def _as_key(name: str) -> str:
    return yaml.safe_dump({"variable": name}, allow_unicode=True, width=math.inf).strip()


@contextmanager
def open_array(cell: Mapping[str, Any]) -> Iterator[ChannelArray]:
    """As complex coefficients or amplitudes."""
    path, kind = Path(cell["source"]), cell.get("kind", "amplitudes")
    if not path.is_file():
        raise DataError(f"cell {cell['name']}: there is no file {path}")
    keys = {key: cell[key] for key in ("variable", "axes", "iq") if key in cell}
    request = Request(kind, subcarrier=cell.get("subcarrier", 0), **keys)
    no_array = f"{path} is not a NumPy, MATLAB, Octave, HDF5 or netCDF file"
    say = Spelling(str(path), _as_key, _as_keys, no_array)
    with open_file(path, request, say, []) as array:
        assert isinstance(array, ChannelArray)  # the request names a subcarrier
        yield array._replace(
            snapshot=lambda place: _amplitudes(
                array.snapshot(place), kind, path, array.on_negatives
            )
        )
