"""The one call that opens a user's file, for the command line and for the workflow's cells."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mnk.errors import DataError, listing
from mnk.files.array_files import find_loader, open_variables
from mnk.files.arrays import AXES, ChannelArray, Layout, as_channel, from_parts, side_by_side
from mnk.files.formats.variable import Source, Variable
from mnk.files.request import Request
from mnk.files.tabular.reading import Table, from_array, from_matrix, read_table
from mnk.limits import MAX_FILE_BYTES


class Spelling(NamedTuple):
    """How a front end names the file in a message, and how its user types the advice."""

    label: str
    variable: Callable[[str], str]
    layout: Callable[[Layout], str]
    no_array: str  # the error if a channel is asked of a table


def content_of(source: Source) -> bytes:
    if (source.stat().st_size if isinstance(source, Path) else len(source)) > MAX_FILE_BYTES:
        raise DataError(f"is larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB; use a subsample")
    return source.read_bytes() if isinstance(source, Path) else source


def _as_table(variables: list[Variable], request: Request) -> Table | None:
    """Vectors and a real matrix are tables. Other arrays need their axes named."""
    first = variables[0]
    if len(variables) > 1:
        if first.size != max(first.shape, default=0):
            return None
        matrix = np.column_stack([variable.whole().ravel() for variable in variables])
        table = from_matrix(matrix, [variable.name for variable in variables], request)
        return table._replace(is_chosen=True)
    if len(first.shape) not in (1, 2):
        return None
    array = first.whole()
    if first.from_matlab and len(array) == 1:  # a row vector
        array = array.T
    # The columns of a complex matrix could as well be subcarriers as antennas.
    is_unclear = array.dtype.kind == "c" and array.size != len(array)
    return None if is_unclear else from_array(array, request)


def _check_alike(variables: list[Variable], request: Request, label: str) -> None:
    shapes = {tuple(length for length in variable.shape if length != 1) for variable in variables}
    kinds = {variable.corner().dtype.kind for variable in variables}
    if len(shapes) > 1 or not (kinds <= set("iuf") or kinds == {"c"}):
        raise DataError(
            f"{label} holds {listing(variables)}; variables that are read together must have one"
            " shape, and be all real or all complex"
        )
    if request.iq and kinds == {"c"}:
        raise DataError(f"{label} holds complex variables already, so leave out the option iq")


def _as_channel(variables: list[Variable], request: Request, say: Spelling) -> ChannelArray:
    iq = request.iq
    if iq and len(variables) > 1:
        if len(variables) % 2 or len({variable.shape for variable in variables}) > 1:
            raise DataError(f"real and imaginary parts come in pairs, unlike {listing(variables)}")
        variables, iq = list(map(from_parts, variables[::2], variables[1::2])), False
    has_default = request.names_a_channel and len(variables[0].shape) - iq == len(AXES)
    layout = Layout(request.axes or (AXES if has_default else []), iq)
    channels = [as_channel(variable, layout, say.label, say.layout) for variable in variables]
    if len({channel.shape for channel in channels}) > 1:
        raise DataError(f"{say.label} holds {listing(variables)}, whose axes differ in their order")
    return side_by_side(channels) if channels[1:] else channels[0]


@contextmanager
def open_file(
    source: Source, request: Request, say: Spelling, notes: list[str]
) -> Iterator[Table | ChannelArray]:
    """A table is read whole, and a channel as it is used. What is inferred goes to `notes`."""
    if find_loader(source, say.label) is None:
        if request.names_a_channel or request.variable:
            raise DataError(say.no_array)
        suffix = source.suffix.lower() if isinstance(source, Path) else ""
        yield read_table(content_of(source), suffix, request, notes)
        return
    with open_variables(source, say.label, request.variable, say.variable) as choice:
        variables = choice.variables
        for variable in variables:
            notes += [f"read {variable}", *variable.notes]
        if choice.passed_over:
            notes.append(f"passed over {listing(choice.passed_over, 20)}")
        if len(variables) > 1:
            _check_alike(variables, request, say.label)
        table = None if request.names_a_channel else _as_table(variables, request)
        yield (table or _as_channel(variables, request, say))._replace(cautions=choice.warnings)
