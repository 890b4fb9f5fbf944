"""netCDF's classic and 64-bit offset files, and the attributes that netCDF-4 shares with them.

Their meaning is that of Appendix A, "Attribute Conventions", of the netCDF User's Guide.
That a valid range may be in the unpacked unit is a rule of Unidata's netCDF-Java.
"""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from typing import Any

import numpy as np

from mnk.files.formats.variable import (
    TEXT,
    Entry,
    Index,
    Source,
    Unread,
    Variable,
    held,
    open_stream,
    part_names,
)

_PACKING = ("scale_factor", "add_offset")
_MARKERS = ("_FillValue", "missing_value")
_LIMITS = ("valid_range", "valid_min", "valid_max")
ATTRIBUTES = (*_PACKING, *_MARKERS, *_LIMITS, "_Unsigned")
_ROUNDING = 1e-3  # of a step; unpacking can carry a value at a limit just past it
# What stands where nothing was written. Bytes have none, since all their values may be data.
_DEFAULT_FILL = {
    "i2": -32767,
    "u2": 65535,
    "i4": -2147483647,
    "u4": 4294967295,
    "i8": -9223372036854775806,
    "u8": 18446744073709551614,
    "f4": 9.969209968386869e36,
    "f8": 9.969209968386869e36,
}


def default_fill(dtype: np.dtype) -> dict[str, Any]:
    fill = _DEFAULT_FILL.get(dtype.str[1:])
    return {} if fill is None else {"_FillValue": dtype.type(fill)}


def _parts(values: np.ndarray) -> np.ndarray:
    """With a last axis for the real and imaginary parts, or for the one part of a real number."""
    if fields := part_names(values.dtype):
        return np.stack([values[field] for field in fields], axis=-1)
    if values.dtype.kind == "c":
        return np.stack([values.real, values.imag], axis=-1)
    return values[..., None]


def _decimal(number: object) -> float:
    """Through its digits, so that a step of 0.1 in single precision stays 0.1."""
    return float(str(number))


def _is_unpacked(limit: np.dtype, stored: np.dtype, packing: list[np.dtype]) -> bool:
    """Whether a limit has the type of the unpacked values, and so their unit."""
    if limit.kind == "f" and stored.kind != "f":
        return bool(packing)
    return limit.itemsize > stored.itemsize and limit.name in [each.name for each in packing]


def unpacked(variable: Variable, dtype: np.dtype, attributes: Mapping[str, Any]) -> Variable:
    """With NaN for missing values. A single number applies to both parts of a complex value."""
    given = {name: _parts(np.ravel(value)) for name, value in attributes.items() if np.size(value)}
    is_flagged = (
        "_Unsigned" in given and given.pop("_Unsigned").astype(str).flat[0].lower() == "true"
    )
    empty = _parts(np.empty(0, dtype))
    part, is_complex = empty.dtype, empty.shape[-1] == 2
    is_unsigned = is_flagged and part.kind == "i"
    numbers = {
        name: value for name, value in given.items() if {value.dtype.kind, part.kind} <= set("iuf")
    }
    notes = variable.notes
    if ignored := [name for name in given if name not in numbers]:
        notes += (f"ignored {', '.join(ignored)}, which it cannot apply to its values",)
    if not (numbers or is_unsigned):
        return variable._replace(notes=notes)

    def as_stored(values: np.ndarray) -> np.ndarray:
        if is_unsigned and values.dtype.kind == "i":
            return values.astype(f"u{part.itemsize}")
        return values.astype(part) if part.kind == "f" else values

    scale = _decimal(numbers["scale_factor"].flat[0]) if "scale_factor" in numbers else 1
    offset = np.array([*map(_decimal, numbers.get("add_offset", [[0]])[0])])
    packing = [numbers[name].dtype for name in _PACKING if name in numbers]
    markers = [
        marker for name in _MARKERS if name in numbers for marker in as_stored(numbers[name])
    ]

    def is_beyond(name: str, side: int, stored: np.ndarray, values: np.ndarray) -> np.ndarray:
        """`side` is -1 for the lower limit, and 1 for the upper."""
        limit = numbers[name][0 if side < 0 else -1]
        if _is_unpacked(limit.dtype, part, packing):
            slack = _ROUNDING * abs(scale)
            return side * (values - _decimal(limit[0])) > slack
        return stored < as_stored(limit) if side < 0 else stored > as_stored(limit)

    def read(index: Index) -> np.ndarray:
        stored = as_stored(_parts(np.asarray(variable.read(index))))
        values = stored.astype(float) * scale + offset
        is_missing = np.zeros(stored.shape[:-1], bool)
        for marker in markers:  # one part alone is often 0 in a true reading
            is_whole = len(marker) == 2 or not marker.any()
            is_missing |= (np.all if is_whole else np.any)(stored == marker, axis=-1)
        for side, own in [(-1, "valid_min"), (1, "valid_max")]:
            if (name := "valid_range" if "valid_range" in numbers else own) in numbers:
                is_missing |= is_beyond(name, side, stored, values).any(axis=-1)
        return np.where(is_missing, np.nan, values @ [1, 1j] if is_complex else values[..., 0])

    if scale != 1 or offset.any():
        notes += (f"unpacked its values with the scale {scale:g} and the offset {offset[0]:g}",)
    return variable._replace(read=read, notes=notes)


def load_netcdf(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Entry]:
    from scipy.io import netcdf_file

    class File(netcdf_file):  # type: ignore[misc]
        def _read_att_array(self) -> dict[str, Any]:
            """SciPy sets each on its own objects, where one called mode or data breaks them."""
            return {k: v for k, v in super()._read_att_array().items() if k in ATTRIBUTES}

    try:
        stream = stack.enter_context(open_stream(source))
        file = stack.enter_context(File(stream, mmap=False))
    except (IndexError, TypeError) as error:
        raise ValueError(error) from None
    for key, stored in file.variables.items():
        name = key.encode("latin-1").decode(errors="replace")  # SciPy does not read it as UTF-8
        dtype = stored.data.dtype
        variable = Unread(name, TEXT) if dtype.kind == "S" else held(name, stored.data)
        if isinstance(variable, Unread):
            yield variable
            continue
        variable = variable._replace(is_coordinate=stored.dimensions == (key,))
        own = {each: getattr(stored, each) for each in ATTRIBUTES if hasattr(stored, each)}
        yield unpacked(variable, dtype, default_fill(dtype) | own)
