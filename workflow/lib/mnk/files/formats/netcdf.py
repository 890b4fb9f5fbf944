"""netCDF's classic and 64-bit offset files, and the attributes that netCDF-4 shares with them.

Their meaning is that of Appendix A, "Attribute Conventions", of the netCDF User's Guide.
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
)

_PACKING = ("scale_factor", "add_offset")
_MARKERS = ("_FillValue", "missing_value")
_LIMITS = ("valid_range", "valid_min", "valid_max")
ATTRIBUTES = (*_PACKING, *_MARKERS, *_LIMITS, "_Unsigned")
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


def unpacked(variable: Variable, dtype: np.dtype, attributes: Mapping[str, Any]) -> Variable:
    """With NaN for missing values, which are told before the scale and offset are applied."""
    given = {name: np.ravel(value) for name, value in attributes.items()}
    numbers = {name: value for name, value in given.items() if value.dtype.kind in "iuf"}
    if wrong := [name for name in given if name not in (*numbers, "_Unsigned")]:
        variable = variable._replace(notes=(f"ignored {', '.join(wrong)}, given as text",))
    flag = given.get("_Unsigned", np.array([""])).astype(str)[0]
    is_unsigned = dtype.kind == "i" and flag.lower() == "true"
    if dtype.kind not in "iuf" or not (numbers or is_unsigned):
        return variable

    def as_stored(values: np.ndarray) -> np.ndarray:
        if is_unsigned and values.dtype.kind == "i":
            return values.astype(f"u{dtype.itemsize}")
        return values.astype(dtype) if dtype.kind == "f" else values

    markers = [as_stored(numbers[name]) for name in _MARKERS if name in numbers]
    limits = {name: as_stored(numbers[name]) for name in _LIMITS if name in numbers}
    low = limits.get("valid_range", limits.get("valid_min", [-np.inf]))[0]
    high = limits.get("valid_range", limits.get("valid_max", [np.inf]))[-1]
    # Through their digits, so that a step of 0.1 in single precision stays 0.1.
    scale = float(str(numbers.get("scale_factor", [1])[0]))
    offset = float(str(numbers.get("add_offset", [0])[0]))

    def read(index: Index) -> np.ndarray:
        stored = as_stored(np.asarray(variable.read(index)))
        is_missing = (stored < low) | (stored > high)
        for marker in markers:
            is_missing |= np.isin(stored, marker)
        return np.where(is_missing, np.nan, stored.astype(float) * scale + offset)

    notes = variable.notes
    if (scale, offset) != (1, 0):
        notes += (f"unpacked its values with the scale {scale:g} and the offset {offset:g}",)
    return variable._replace(read=read, notes=notes)


def load_netcdf(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Entry]:
    from scipy.io import netcdf_file

    try:
        stream = stack.enter_context(open_stream(source))
        file = stack.enter_context(netcdf_file(stream, mmap=False))
    except (IndexError, TypeError) as error:
        raise ValueError(error) from None
    for name, stored in file.variables.items():
        dtype = stored.data.dtype
        if dtype.kind == "S":
            yield Unread(name, TEXT)
            continue
        variable = held(name, stored.data)._replace(is_coordinate=stored.dimensions == (name,))
        own = {key: getattr(stored, key) for key in ATTRIBUTES if hasattr(stored, key)}
        yield unpacked(variable, dtype, default_fill(dtype) | own)
