"""Rows that lie outside the distribution's support."""

from typing import NamedTuple

import numpy as np

from mnk.cli.flags import FlagDialect
from mnk.cli.tabular.reading import Readings, total_error
from mnk.errors import DataError
from mnk.model.validation import Fault, describe_faults, row_faults
from mnk.types import Floats, Kind

# Negative or decreasing values mean the wrong kind of data, which dropping rows would hide.
_DROPPABLE = {Fault.GAP, Fault.ZERO, Fault.TIE}


class Usable(NamedTuple):
    values: Floats
    dropped: list[int]  # the lines
    zeros: int  # how many of those had a power of zero


def usable_rows(table: Readings, kind: Kind, drop: bool, notes: list[str]) -> Usable:
    values, lines, dropped = table.values, table.lines, []
    if faults := row_faults(values, kind):
        if fatal := {fault: rows for fault, rows in faults.items() if fault not in _DROPPABLE}:
            raise DataError(describe_faults(fatal, lines, table.noun, FlagDialect()))
        described = describe_faults(faults, lines, table.noun)
        bad = np.logical_or.reduce(list(faults.values()))
        if (~bad).sum() < 2:
            raise DataError(f"fewer than 2 rows are usable: {described}")
        if not drop:
            raise DataError(f"{described}; pass --drop-bad-rows to leave them out")
        notes.append(f"dropped {bad.sum():,} of {len(bad):,} rows: {described}")
        values, lines, dropped = values[~bad], lines[~bad], lines[bad].tolist()
    if (
        len(values) > 8
        and values[-1].all()
        and np.allclose(values[-1], values[:-1].sum(axis=0), rtol=1e-3, atol=0)
    ):
        raise total_error(table.noun, lines[-1])
    zeros = sum(int(rows.sum()) for fault, rows in faults.items() if fault != Fault.GAP)
    return Usable(values, dropped, zeros)
