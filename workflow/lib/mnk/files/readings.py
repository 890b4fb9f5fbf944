"""The rows and branches on their way from a file to a fit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from mnk.types import Flags
from mnk.wording import Dialect, Notice


@dataclass(frozen=True)
class DoubtfulVariable(Notice):
    text: str

    def words(self, say: Dialect) -> str:
        return self.text


class Readings(NamedTuple):
    values: np.ndarray  # (n, k), real or complex, with NaN for gaps
    lines: np.ndarray  # where each row came from
    noun: str  # what `lines` counts: "line", "row" or "position"
    columns: list[str]
    antennas: Sequence[int] = ()  # where the columns are a channel array's
    keys: Sequence[str] = ()  # what --columns calls each branch, where they are a table's
    labels: Mapping[str, np.ndarray] = {}  # columns that were left out, as --where calls them
    dropped: Sequence[int] = ()  # the lines that were dropped as missing or bad
    notices: Sequence[Notice] = ()  # doubts about what was read

    def take(self, rows: Flags | slice) -> "Readings":
        labels = {name: column[rows] for name, column in self.labels.items()}
        return self._replace(values=self.values[rows], lines=self.lines[rows], labels=labels)

    def drop(self, rows: Flags) -> "Readings":
        dropped = sorted([*self.dropped, *self.lines[rows].tolist()])
        return self.take(~rows)._replace(dropped=dropped)


def spelled(number: float) -> str:
    """As it would be typed."""
    return str(number).removesuffix(".0")


def as_text(labels: np.ndarray) -> np.ndarray:
    if labels.dtype.kind == "T":
        return labels
    numbers, places = np.unique(labels, return_inverse=True)
    return np.array([spelled(number) for number in numbers], "T")[places]
