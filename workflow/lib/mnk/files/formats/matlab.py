"""MATLAB's files up to v7. Those of v7.3 are HDF5."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack
from typing import IO, Any

import numpy as np

from mnk.files.formats.variable import (
    CELLS,
    EMPTY,
    SPARSE,
    STRUCTS,
    TEXT,
    Entry,
    Source,
    Unread,
    container,
    held,
    last_saved,
    matlab_object,
    open_stream,
)


def _opaque(name: str, value: Any) -> Unread:
    """SciPy calls every such variable None, and gives its name and class as fields."""
    texts = [field.decode() for field in value.item() if isinstance(field, bytes)]
    if len(texts) != 3:
        return matlab_object(name, "unknown")
    own_name, _, matlab_class = texts
    return matlab_object(own_name or name, matlab_class)


def _entries(name: str, value: Any) -> Iterator[Entry]:
    from scipy.io import matlab
    from scipy.sparse import issparse

    if issparse(value):
        yield Unread(name, SPARSE, could_be_data=True)
    elif isinstance(value, matlab.MatlabOpaque):
        yield _opaque(name, value)
    elif isinstance(value, matlab.MatlabFunction):
        yield matlab_object(name, "function_handle")
    elif isinstance(value, matlab.MatlabObject):
        yield matlab_object(name, str(value.classname))
    elif not isinstance(value, np.ndarray):  # what SciPy gives for a struct with no fields
        yield Unread(name, EMPTY)
    elif value.dtype.names and value.size == 1:
        for field in value.dtype.names:
            yield from _entries(f"{name}.{field}", value[field].item())
    elif value.dtype.names:
        fields = (field for record in value.flat for field in record)
        yield container(name, STRUCTS, (e for field in fields for e in _entries(name, field)))
    elif value.dtype.kind == "O":
        yield container(name, CELLS, (e for cell in value.flat for e in _entries(name, cell)))
    elif value.dtype.kind in "iufc":
        yield held(name, value, from_matlab=True)
    else:
        yield Unread(name, TEXT)


def _load(stream: IO[bytes]) -> Iterator[Entry]:
    from scipy.io import matlab

    with warnings.catch_warnings(action="ignore"):
        variables = matlab.loadmat(stream)
    for name, value in variables.items():
        if isinstance(value, str):  # SciPy's report of a variable that it could not read
            if not name.startswith("__"):
                raise ValueError(value)
        elif not name.startswith("__"):
            yield from _entries(name, value)


def _saved(stream: IO[bytes], wanted: str | None) -> Iterator[tuple[str, list[Entry]]]:
    """One variable at a time, or objects would hide each other under their common name."""
    from scipy.io import matlab

    for name, part in matlab.varmats_from_mat(stream):
        if name == "None":
            yield from ((entry.name, [entry]) for entry in _load(part))
        elif wanted is None or name == wanted.partition(".")[0]:
            yield name, list(_load(part))
        elif name:
            yield name, [Unread(name)]


def load_matlab(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Entry]:
    from scipy.io import matlab

    try:
        with open_stream(source) as stream:
            is_v4 = matlab.matfile_version(stream)[0] == 0
            yield from _load(stream) if is_v4 else last_saved(_saved(stream, wanted))
    except (matlab.MatReadError, IndexError, TypeError) as error:
        raise ValueError(error) from None
