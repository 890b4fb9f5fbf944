"""Advice in the words of the command line."""

from collections.abc import Sequence
from dataclasses import dataclass

from mnk.wording import Dialect, counted


@dataclass
class FlagDialect(Dialect):
    every: int = 1  # the thinning that is in force already
    antennas: Sequence[int] = ()  # of the branches, if they come from a channel array
    columns: Sequence[str] = ()  # their names, or their numbers where a table has no header
    outage = "mnk outage"

    def option(self, name: str, value: object = True) -> str:
        flag = f"--{name.replace('_', '-')}"
        if name == "every" and isinstance(value, int):
            value *= self.every
        if name == "missing":  # with "=", because it is often negative
            return f"{flag}={repr(value).removesuffix('.0')}"
        return flag if value is True else f"{flag} {value}"

    def branches(self, *indices: int) -> str:
        if self.antennas:
            return counted("antenna", "antennas", [self.antennas[index] for index in indices])
        if not all(name.isdecimal() for name in self.columns):
            return counted("column", "columns", [self.columns[index] for index in indices])
        return super().branches(*indices)
