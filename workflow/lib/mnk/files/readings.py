"""The rows and branches on their way from a file to a fit."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from mnk.findings import Finding
from mnk.types import Flags, Kind


class Readings(NamedTuple):
    values: np.ndarray  # (n, k), real or complex, with NaN for gaps
    lines: np.ndarray  # where each row came from
    noun: str  # what `lines` counts: "line", "row" or "position"
    columns: list[str]
    antennas: Sequence[int] = ()  # where the columns are a channel array's
    keys: Sequence[str] = ()  # what the option `columns` calls each branch of a table
    labels: Mapping[str, np.ndarray] = {}  # columns that were left out, by their keys
    dropped: Sequence[int] = ()  # the lines that were dropped as missing or bad
    doubts: Sequence[Finding] = ()  # about what was read
    kind: Kind = "cumulative"
    as_read: np.ndarray = np.empty(0)  # the values before they were made real, or negated
    zeros: int = 0  # how many rows were dropped for a power of zero

    def take(self, rows: Flags | slice) -> "Readings":
        labels = {name: column[rows] for name, column in self.labels.items()}
        return self._replace(values=self.values[rows], lines=self.lines[rows], labels=labels)

    def drop(self, rows: Flags) -> "Readings":
        dropped = sorted([*self.dropped, *self.lines[rows].tolist()])
        return self.take(~rows)._replace(dropped=dropped)


def spelled(number: float) -> str:
    """As it would be typed."""
    return str(number).removesuffix(".0")


def numbered(column: np.ndarray) -> tuple[list[str], np.ndarray]:
    """A column's distinct labels as text, and which of them each row has."""
    if column.dtype.kind != "T":
        numbers, places = np.unique(column, return_inverse=True)
        return [spelled(number) for number in numbers], places
    labels = column.tolist()  # NumPy can crash in sorting many strings
    place = {label: index for index, label in enumerate(dict.fromkeys(labels))}
    return list(place), np.fromiter(map(place.__getitem__, labels), int, len(labels))
