"""Advice in the words of the command line."""

import shlex
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from mnk.files.arrays import Layout
from mnk.files.opening import Spelling
from mnk.files.readings import spelled
from mnk.wording import Dialect, counted


@dataclass
class FlagDialect(Dialect):
    every: int = 1  # the thinning that is in force already
    antennas: Sequence[int] = ()  # of the branches, if they come from a channel array
    columns: Sequence[str] = ()  # their names, or their numbers where a table has no header
    keys: Sequence[str] = ()  # what --columns calls them
    missing: Sequence[float] = ()  # the markers that are dropped already
    negated: bool = False
    as_in_the_file: Callable[[float], float] = float  # from a value that was fitted
    outage = "mnk outage"

    def option(self, name: str, value: object = True) -> str:
        flag = f"--{name.replace('_', '-')}"
        if name == "every" and isinstance(value, int):
            value *= self.every
        if name == "missing" and isinstance(value, tuple):  # with "=", as it is often negative
            markers = [*self.missing, *map(self.as_in_the_file, value)]
            return f"{flag}={','.join(map(spelled, markers))}"
        if name == "negate" and self.negated:
            return f"leave out {flag}"
        return flag if value is True else f"{flag} {value}"

    def without(self, *indices: int) -> str:
        others = [str(key) for j, key in enumerate(self.antennas or self.keys) if j not in indices]
        name = "antennas" if self.antennas else "columns"
        return self.aside(name, shlex.quote(",".join(others))) if others else ""

    def branches(self, *indices: int) -> str:
        if self.antennas:
            return counted("antenna", "antennas", [self.antennas[index] for index in indices])
        if not all(name.isdecimal() for name in self.columns):
            return counted("column", "columns", [self.columns[index] for index in indices])
        return super().branches(*indices)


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


def flag_spelling(subcarrier: int) -> Spelling:
    """The file is "it", since messages follow its name."""
    layout = partial(_as_flags, subcarrier=subcarrier)
    no_array = "--variable, --axes, --subcarrier and --antennas are for arrays; use --columns"
    return Spelling("it", _as_flag, layout, no_array)
