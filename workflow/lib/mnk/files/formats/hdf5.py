"""HDF5 files: plain ones, netCDF-4, MATLAB's v7.3 and Octave's.

Only MATLAB and Octave store an array with its axes reversed, and both mark their files.
"""

from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import numpy as np

from mnk.errors import DataError
from mnk.files.formats import netcdf, octave
from mnk.files.formats.variable import (
    CELLS,
    EMPTY,
    LOGICAL,
    SPARSE,
    STRUCTS,
    TEXT,
    Entry,
    Source,
    Unread,
    Variable,
    container,
    matlab_object,
    open_stream,
)

_BARE_DIMENSION = "This is a netCDF dimension but not a netCDF variable"


def _decoded(value: Any) -> str:
    return value.decode(errors="replace") if isinstance(value, bytes) else str(value)


def _is_group(item: Any) -> bool:
    return hasattr(item, "keys")


def _why_unread(name: str, dataset: Any) -> Unread | None:
    import h5py

    dtype, settings = dataset.dtype, dataset.id.get_create_plist()
    filters = [settings.get_filter(place)[0] for place in range(settings.get_nfilters())]
    fields = [dtype[field] for field in dtype.names] if dtype.names else [dtype.base]
    if not dataset.size:
        return Unread(name, EMPTY)
    if h5py.check_string_dtype(dtype):
        return Unread(name, TEXT)
    if dtype.kind == "b":
        return Unread(name, LOGICAL)
    if any(field.kind not in "iufc" for field in fields):
        what = "records that are not all numbers" if dtype.names else "lists or references"
    elif dataset.is_virtual or dataset.external:
        what = "kept in other files"
    elif not all(map(h5py.h5z.filter_avail, filters)):
        what = "compressed by a plugin"
    else:
        return None
    return Unread(name, what, could_be_data=True)


def _reversed(name: str, dataset: Any) -> Entry:
    return _why_unread(name, dataset) or Variable(
        name, dataset.shape[::-1], lambda index: np.asarray(dataset[index[::-1]]).T, True
    )


def _plain(name: str, dataset: Any) -> Entry:
    if unread := _why_unread(name, dataset):
        return unread
    attributes, dtype = dataset.attrs, dataset.dtype
    rank = len(dataset.shape)  # an element may itself be an array, whose axes then come last
    variable = Variable(
        name,
        dataset.shape + dtype.shape,
        lambda index: np.asarray(dataset[index[:rank]])[..., *index[rank:]],
        is_coordinate=_decoded(attributes.get("CLASS")) == "DIMENSION_SCALE" and rank == 1,
    )
    own = {key: attributes[key] for key in netcdf.ATTRIBUTES if key in attributes}
    is_netcdf = "_NCProperties" in dataset.file.attrs or "DIMENSION_LIST" in attributes
    implied = netcdf.default_fill(dtype) if is_netcdf else {}
    return netcdf.unpacked(variable, dtype.base, implied | own)


def _referred_to(name: str, references: Any) -> Iterator[Entry]:
    for reference in references[()].flat:
        yield from _matlab(name, references.file[reference])


def _is_struct_array(group: Any) -> bool:
    """Its fields are references, like a cell array, but they have no class."""
    return any(
        not _is_group(field) and field.dtype.kind == "O" and "MATLAB_class" not in field.attrs
        for field in group.values()
    )


def _matlab(name: str, item: Any) -> Iterator[Entry]:
    matlab_class = _decoded(item.attrs.get("MATLAB_class", ""))
    if item.attrs.get("MATLAB_empty"):  # the values are then its size
        yield Unread(name, EMPTY)
    elif "MATLAB_sparse" in item.attrs:
        yield Unread(name, SPARSE, could_be_data=True)
    elif "MATLAB_object_decode" in item.attrs:
        yield matlab_object(name, matlab_class)
    elif matlab_class == "char":
        yield Unread(name, TEXT)
    elif matlab_class == "logical":
        yield Unread(name, LOGICAL)
    elif not _is_group(item):
        is_cells = item.dtype.kind == "O" and matlab_class == "cell"
        yield (
            container(name, CELLS, _referred_to(name, item)) if is_cells else _reversed(name, item)
        )
    elif _is_struct_array(item):
        yield container(name, STRUCTS, (e for f in item.values() for e in _referred_to(name, f)))
    else:
        for field, inner in item.items():
            yield from _matlab(f"{name}.{field}", inner)


def _octave(name: str, group: Any) -> Iterator[Entry]:
    octave_type, value = _decoded(group["type"][()]), group["value"]
    inside = (
        entry
        for field, inner in (value.items() if _is_group(value) else ())
        if "OCTAVE_NEW_FORMAT" in inner.attrs
        for entry in _octave(f"{name}.{field}", inner)
    )
    if "OCTAVE_EMPTY_MATRIX" in group.attrs:  # the values are then its size
        yield Unread(name, EMPTY)
    elif octave.is_numeric(octave_type):
        yield _reversed(name, value)
    elif octave_type == "scalar struct":
        yield from inside
    else:
        yield octave.unread_type(name, octave_type, inside)


def _walk(group: Any, prefix: str, is_matlab: bool, above: tuple[Any, ...]) -> Iterator[Entry]:
    import h5py

    for key in group:
        name = prefix + key
        if isinstance(group.get(key, getlink=True), h5py.ExternalLink):
            yield Unread(name, "a link to another file", could_be_data=True)
            continue
        item = group.get(key)
        is_content = isinstance(item, h5py.Group | h5py.Dataset) and item not in above
        if not is_content or key in ("#refs#", "#subsystem#"):  # MATLAB's own stores
            continue
        if is_matlab or "MATLAB_class" in item.attrs:
            yield from _matlab(name, item)
        elif "OCTAVE_NEW_FORMAT" in item.attrs:
            yield from _octave(name, item)
        elif _is_group(item):
            yield from _walk(item, f"{name}.", is_matlab, (*above, item))
        elif not _decoded(item.attrs.get("NAME")).startswith(_BARE_DIMENSION):
            yield _plain(name, item)


def load_hdf5(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Entry]:
    try:
        import h5py
    except ImportError:
        raise DataError("HDF5, MATLAB v7.3 and netCDF-4 files need: pip install h5py") from None

    stream = stack.enter_context(open_stream(source))
    has_header = stream.read(6) == b"MATLAB"
    file = stack.enter_context(h5py.File(stream, "r"))
    # Some writers of v7.3 leave the header's 512 bytes blank.
    is_named_mat = isinstance(source, Path) and source.suffix.lower() == ".mat"
    is_matlab = has_header or (is_named_mat and file.userblock_size == 512)
    return _walk(file, "", is_matlab, above=(file["/"],))
