"""The one call that opens a user's file, for the command line and for the workflow's cells."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from mnk.errors import DataError, listing
from mnk.files.array_files import find_loader, open_variable
from mnk.files.arrays import AXES, ChannelArray, Layout, as_channel, looks_like_pairs, pairs_advice
from mnk.files.formats.variable import Source, Variable
from mnk.files.request import Request
from mnk.files.tabular.reading import Table, from_array, read_table
from mnk.limits import MAX_FILE_BYTES


class Spelling(NamedTuple):
    """How a front end names the file in a message, and how its user types the advice."""

    label: str
    variable: Callable[[str], str]
    layout: Callable[[Layout], str]
    decibels: str
    no_array: str  # the error if a channel is asked of a table


def content_of(source: Source) -> bytes:
    if (source.stat().st_size if isinstance(source, Path) else len(source)) > MAX_FILE_BYTES:
        raise DataError(f"is larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB; use a subsample")
    return source.read_bytes() if isinstance(source, Path) else source


def _from_variable(variable: Variable, request: Request, say: Spelling) -> Table | ChannelArray:
    if not request.names_a_channel and len(variable.shape) in (1, 2):
        array = variable.take((slice(None),) * len(variable.shape))
        if variable.from_matlab and len(array) == 1:  # a row vector
            array = array.T
        # The columns of a complex matrix could as well be subcarriers as antennas.
        if array.dtype.kind != "c" or array.size == len(array):
            return from_array(array, request)
    has_default = request.names_a_channel and len(variable.shape) - request.iq == len(AXES)
    layout = Layout(request.axes or (AXES if has_default else []), request.iq)
    channel = as_channel(variable, layout, say.label, say.layout)
    if not layout.iq and request.kind != "db" and looks_like_pairs(variable):
        advice = pairs_advice(variable, layout.axes, say.layout)
        raise DataError(f"{say.label} holds negative numbers; {advice}; {say.decibels}")
    return channel


@contextmanager
def open_file(
    source: Source, request: Request, say: Spelling, notes: list[str]
) -> Iterator[Table | ChannelArray]:
    """A table is read whole, and a channel as it is used. What is inferred goes to `notes`."""
    if find_loader(source, say.label) is None:
        if request.names_a_channel or request.variable:
            raise DataError(say.no_array)
        yield read_table(content_of(source), request, notes)
        return
    with open_variable(source, say.label, request.variable, say.variable) as choice:
        notes += [f"read {choice.variable}", *choice.variable.notes]
        if choice.passed_over:
            notes.append(f"passed over {listing(choice.passed_over, 20)}")
        yield _from_variable(choice.variable, request, say)._replace(cautions=choice.warnings)
