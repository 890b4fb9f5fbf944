"""From the file named on the command line to a table of values."""

import shlex
import sys
from argparse import Namespace
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path

import numpy as np

from mnk.cli.selection import chosen_readings
from mnk.errors import DataError, listing
from mnk.files.array_files import find_loader, open_variable
from mnk.files.arrays import AXES, Layout, as_channel, looks_like_pairs, pairs_advice
from mnk.files.formats.variable import Source, Variable
from mnk.files.readings import Readings
from mnk.files.tabular.reading import Options, from_array, read_table
from mnk.limits import MAX_FILE_BYTES, check_size
from mnk.wording import Dialect, Notice, counted

_IT = "it"  # messages follow the file's name


@dataclass(frozen=True)
class DoubtfulVariable(Notice):
    text: str

    def words(self, say: Dialect) -> str:
        return self.text


def _content(source: Source) -> bytes:
    if (source.stat().st_size if isinstance(source, Path) else len(source)) > MAX_FILE_BYTES:
        raise DataError(f"is larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB; use a subsample")
    return source.read_bytes() if isinstance(source, Path) else source


def _as_flags(layout: Layout, subcarrier: int) -> str:
    flags = ["--iq"] if layout.iq else []
    flags.append(f"--axes {','.join(map(str, layout.axes))}")
    if "subcarrier" in layout.axes:
        flags.append(f"--subcarrier {subcarrier}")
    elif subcarrier:  # to override the one that was given
        flags.append("--subcarrier 0")
    return " ".join(flags)


def _as_flag(name: str) -> str:
    return f"--variable{'=' if name.startswith('-') else ' '}{shlex.quote(name)}"


def _names_a_channel(arguments: Namespace) -> bool:
    return any(getattr(arguments, name) is not None for name in ("axes", "subcarrier", "antennas"))


def _layout(variable: Variable, arguments: Namespace) -> Layout:
    if arguments.axes is not None:
        return Layout(arguments.axes, arguments.iq)
    has_default = len(variable.shape) - arguments.iq == len(AXES) and _names_a_channel(arguments)
    return Layout(AXES if has_default else [], arguments.iq)


def _axes_note(layout: Layout) -> str:
    roles = [axis if isinstance(axis, str) else f"fixed at {axis}" for axis in layout.axes]
    if layout.iq:
        roles.append("real and imaginary parts")
    pooled = ", and pooled the positions" if roles.count("position") > 1 else ""
    return f"took its axes for {', '.join(roles)}{pooled}"


def _check_choice(shape: tuple[int, ...], layout: Layout, arguments: Namespace) -> None:
    positions, antennas, subcarriers = shape
    subcarrier = arguments.subcarrier
    if subcarrier and "subcarrier" not in layout.axes:
        raise DataError("none of its axes is named subcarrier, so use --subcarrier 0")
    if (subcarrier is None and subcarriers > 1) or (subcarrier or 0) >= subcarriers:
        raise DataError(
            f"choose one of its subcarriers 0 to {subcarriers - 1}, as in --subcarrier 0"
        )
    if (last := max(arguments.antennas or [0])) >= antennas:
        raise DataError(f"it has antennas 0 to {antennas - 1}, and no antenna {last}")
    if arguments.columns:
        raise DataError("--columns is for a table; choose a channel's branches with --antennas")
    if arguments.skip >= positions:
        raise DataError(f"--skip passes the last of its {positions:,} positions")


def _from_channel(variable: Variable, arguments: Namespace, notes: list[str]) -> Readings:
    layout, subcarrier = _layout(variable, arguments), arguments.subcarrier or 0
    spell = partial(_as_flags, subcarrier=subcarrier)
    channel = as_channel(variable, layout, _IT, spell)
    if not layout.iq and arguments.kind != "db" and looks_like_pairs(variable):
        raise DataError(
            f"it holds negative numbers; {pairs_advice(variable, layout.axes, spell)}; if they are"
            " decibels, use --kind db"
        )
    _check_choice(channel.shape, layout, arguments)
    positions, antennas, subcarriers = channel.shape
    chosen = arguments.antennas or list(range(antennas))
    check_size(positions, len(chosen))
    values = np.concatenate([block[:, chosen, subcarrier] for block in channel.blocks()])
    used = [f"positions {arguments.skip} to {positions - 1}"]
    if "antenna" in layout.axes:
        used.append(f"{counted('antenna', 'antennas', chosen)} of its {antennas}")
    if "subcarrier" in layout.axes:
        used.append(f"subcarrier {subcarrier} of its {subcarriers}")
    notes += [_axes_note(layout), f"used {'; '.join(used)}"]
    return Readings(
        values[arguments.skip :],
        np.arange(arguments.skip, positions),
        "position",
        [f"antenna {antenna}" for antenna in chosen],
        chosen,
    )


def _from_variable(
    variable: Variable, arguments: Namespace, options: Options, notes: list[str]
) -> Readings:
    if not _names_a_channel(arguments) and len(variable.shape) in (1, 2):
        array = variable.take((slice(None),) * len(variable.shape))
        if variable.from_matlab and len(array) == 1:  # a row vector
            array = array.T
        # The columns of a complex matrix could as well be subcarriers as antennas.
        if array.dtype.kind != "c" or array.size == len(array):
            return chosen_readings(from_array(array, options), arguments, notes)
    return _from_channel(variable, arguments, notes)


def read_sample_file(arguments: Namespace, notes: list[str]) -> Readings:
    """The values may be complex. Whatever is inferred or left out is added to `notes`."""
    source: Source = Path(arguments.file)
    if arguments.file == "-":
        source = _content(sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
    elif not Path(arguments.file).is_file():  # a pipe can be read only once
        source = _content(Path(arguments.file).read_bytes())
    options = Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
    if find_loader(source, _IT) is None:
        if _names_a_channel(arguments) or arguments.variable:
            raise DataError(
                "--variable, --axes, --subcarrier and --antennas are for arrays; use --columns"
            )
        return chosen_readings(read_table(_content(source), options, notes), arguments, notes)
    with open_variable(source, _IT, arguments.variable, _as_flag) as choice:
        notes += [f"read {choice.variable}", *choice.variable.notes]
        if choice.passed_over:
            notes.append(f"passed over {listing(choice.passed_over, 20)}")
        readings = _from_variable(choice.variable, arguments, options, notes)
        return readings._replace(notices=[*map(DoubtfulVariable, choice.warnings)])
