"""Rows that lie outside the distribution's support."""

import numpy as np

from mnk.cli.tabular.reading import Table
from mnk.errors import DataError
from mnk.model.validation import GAP, TIE, ZERO, describe_faults, row_faults
from mnk.types import Floats, Kind

# Negative or decreasing values mean the wrong kind of data, which dropping rows would hide.
_DROPPABLE = {GAP, ZERO, TIE}


def usable_rows(table: Table, kind: Kind, drop: bool, notes: list[str]) -> tuple[Floats, list[int]]:
    """The values, and the lines that were dropped."""
    faults = row_faults(table.values, kind)
    if not faults:
        return table.values, []
    if fatal := {fault: rows for fault, rows in faults.items() if fault not in _DROPPABLE}:
        described = describe_faults(fatal, table.lines, table.noun)
        raise DataError(described.replace("set kind", "set --kind"))
    described = describe_faults(faults, table.lines, table.noun)
    if not drop:
        raise DataError(f"{described}; pass --drop-bad-rows to leave them out")
    bad = np.logical_or.reduce(list(faults.values()))
    if (~bad).sum() < 2:
        raise DataError(f"fewer than 2 usable rows remain: {described}")
    notes.append(f"dropped {bad.sum():,} of {len(bad):,} rows: {described}")
    return table.values[~bad], table.lines[bad].tolist()
