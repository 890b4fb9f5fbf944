"""Advice in the words of the command line."""

from collections.abc import Sequence
from dataclasses import dataclass

from mnk.wording import Dialect, counted


@dataclass
class FlagDialect(Dialect):
    every: int = 1  # the thinning that is in force already
    antennas: Sequence[int] = ()  # of the branches, if they come from a channel array

    def option(self, name: str, value: object = True) -> str:
        flag = f"--{name.replace('_', '-')}"
        if name == "every" and isinstance(value, int):
            value *= self.every
        return flag if value is True else f"{flag} {value}"

    def branches(self, *indices: int) -> str:
        if not self.antennas:
            return super().branches(*indices)
        return counted("antenna", "antennas", [self.antennas[index] for index in indices])
