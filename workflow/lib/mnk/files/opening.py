"""The one call that opens a user's file, for the command line and for the workflow's cells."""

import gzip
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from mnk.errors import DataError, listing
from mnk.files.array_files import find_loader, open_variables, unreadable
from mnk.files.arrays import AXES, ChannelArray, Layout, as_channel, from_parts, side_by_side
from mnk.files.formats.variable import Source, Variable, content_of, open_stream
from mnk.files.request import Request
from mnk.files.tabular.reading import Table, from_array, read_table
from mnk.wording import Notes, Options, Refusal


def unpacked(source: Source, label: str) -> Source:
    with open_stream(source) as stream:
        if stream.read(2) != b"\x1f\x8b":
            return source
        stream.seek(0)
        try:
            return content_of(gzip.open(stream))
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise unreadable(label, error) from None


def _as_table(variables: list[Variable], request: Request) -> Table | None:
    """Vectors and a real matrix are tables. Other arrays need their axes named."""
    first = variables[0]
    if len(variables) > 1:
        if first.size != max(first.shape, default=0):
            return None
        matrix = np.column_stack([variable.whole().ravel() for variable in variables])
        table = from_array(matrix, [variable.name for variable in variables], request)
        return table._replace(is_chosen=True)
    if len(first.shape) not in (1, 2):
        return None
    array = first.whole()
    if first.from_matlab and len(array) == 1:  # a row vector
        array = array.T
    # The columns of a complex matrix could as well be subcarriers as antennas.
    is_unclear = array.dtype.kind == "c" and array.size != len(array)
    return None if is_unclear else from_array(array, [], request)


def _check_alike(variables: list[Variable], request: Request, label: str) -> None:
    shapes = {tuple(length for length in variable.shape if length != 1) for variable in variables}
    kinds = {variable.corner().dtype.kind for variable in variables}
    if len(shapes) > 1 or not (kinds <= set("iuf") or kinds == {"c"}):
        raise DataError(
            f"{label} holds {listing(variables)}; variables that are read together must have one"
            " shape, and be all real or all complex"
        )
    if request.iq and kinds == {"c"}:
        raise Refusal(f"{label} holds complex variables already, so leave out ", Options("iq"))


def _as_channel(variables: list[Variable], request: Request, label: str) -> ChannelArray:
    iq = request.iq
    if iq and len(variables) > 1:
        if len(variables) % 2 or len({variable.shape for variable in variables}) > 1:
            raise DataError(f"real and imaginary parts come in pairs, unlike {listing(variables)}")
        variables, iq = list(map(from_parts, variables[::2], variables[1::2])), False
    has_default = request.names_a_channel and len(variables[0].shape) - iq == len(AXES)
    layout = Layout(request.axes or (AXES if has_default else []), iq, request.subcarrier or 0)
    channels = [as_channel(variable, layout, label) for variable in variables]
    if len({channel.shape for channel in channels}) > 1:
        raise DataError(f"{label} holds {listing(variables)}, whose axes differ in their order")
    return side_by_side(channels) if channels[1:] else channels[0]


@contextmanager
def open_file(
    source: Source, request: Request, label: str, notes: Notes
) -> Iterator[Table | ChannelArray]:
    """A table is read whole, and a channel as it is used. What is inferred goes to `notes`."""
    name = source.name.lower().removesuffix(".gz") if isinstance(source, Path) else ""
    source = unpacked(source, label)
    if find_loader(source, label) is None:
        if request.names_a_channel or request.variable:
            raise DataError(
                f"{label} is not a NumPy, MATLAB, Octave, HDF5 or netCDF file, and variables, axes,"
                " subcarriers and antennas are for arrays"
            )
        with open_stream(source) as stream:
            content = content_of(stream)
        yield read_table(content, Path(name).suffix, request, notes)
        return
    with open_variables(source, label, request.variable) as (variables, passed_over, doubts):
        for variable in variables:
            notes += [f"read {variable}", *variable.notes]
        if passed_over:
            notes.append(f"passed over {listing(passed_over, 20)}")
        if len(variables) > 1:
            _check_alike(variables, request, label)
        table = None if request.names_a_channel else _as_table(variables, request)
        yield (table or _as_channel(variables, request, label))._replace(doubts=doubts)
