"""From the file named on the command line to a table of values."""

import sys
from argparse import Namespace
from dataclasses import fields
from pathlib import Path

import numpy as np

from mnk.channels.array_files import Source, Variable, find_loader, open_variable
from mnk.channels.arrays import AXES, Axes, as_channel
from mnk.cli.readings import Readings
from mnk.cli.selection import chosen_readings
from mnk.cli.tabular.reading import Options, from_array, read_table
from mnk.errors import DataError
from mnk.limits import MAX_FILE_BYTES, check_size

_IT = "it"  # messages follow the file's name


def _content(source: Source) -> bytes:
    if (source.stat().st_size if isinstance(source, Path) else len(source)) > MAX_FILE_BYTES:
        raise DataError(f"is larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB; use a subsample")
    return source.read_bytes() if isinstance(source, Path) else source


def _spelled(axes: Axes) -> str:
    return f"--axes {','.join(map(str, axes))}" + (
        " --subcarrier 0" if "subcarrier" in axes else ""
    )


def _from_channel(variable: Variable, arguments: Namespace, notes: list[str]) -> Readings:
    axes, subcarrier = arguments.axes, arguments.subcarrier
    if axes is None and len(variable.shape) == 3 and (subcarrier is not None or arguments.antennas):
        axes = AXES
        notes.append(f"took the axes of {variable} for {', '.join(AXES)}")
    channel = as_channel(variable, axes or [], _IT, _spelled)
    positions, antennas, subcarriers = channel.shape
    chosen = arguments.antennas or list(range(antennas))
    if (subcarrier is None and subcarriers > 1) or (subcarrier or 0) >= subcarriers:
        raise DataError(
            f"choose one of its subcarriers 0 to {subcarriers - 1}, as in --subcarrier 0"
        )
    if max(chosen) >= antennas:
        raise DataError(f"it has antennas 0 to {antennas - 1}, and no antenna {max(chosen)}")
    if arguments.columns:
        raise DataError("--columns is for a table; choose a channel's branches with --antennas")
    check_size(positions, len(chosen))
    values = np.concatenate([block[:, chosen, subcarrier or 0] for block in channel.blocks()])
    rows = np.arange(arguments.skip, positions)
    return Readings(
        values[arguments.skip :],
        rows,
        "position",
        [f"antenna {antenna}" for antenna in chosen],
        chosen,
    )


def read_sample_file(arguments: Namespace, notes: list[str]) -> Readings:
    """The values may be complex. Whatever is inferred or left out is added to `notes`."""
    source: Source = Path(arguments.file)
    if arguments.file == "-":
        source = _content(sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
    elif not Path(arguments.file).is_file():  # a pipe can be read only once
        source = _content(Path(arguments.file).read_bytes())
    options = Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
    names_a_channel = any(
        getattr(arguments, name) is not None for name in ("axes", "subcarrier", "antennas")
    )
    if find_loader(source) is None:
        if names_a_channel or arguments.variable:
            raise DataError(
                "--variable, --axes, --subcarrier and --antennas are for arrays; use --columns"
            )
        return chosen_readings(read_table(_content(source), options, notes), arguments, notes)
    with open_variable(source, _IT, arguments.variable, "--variable {}") as variable:
        if not names_a_channel and len(variable.shape) in (1, 2):
            array = variable.take((slice(None),) * len(variable.shape))
            if variable.from_matlab and len(array) == 1:  # a row vector
                array = array.T
            # The columns of a complex matrix could as well be subcarriers as antennas.
            if array.dtype.kind != "c" or array.size == len(array):
                return chosen_readings(from_array(array, options), arguments, notes)
        return _from_channel(variable, arguments, notes)
