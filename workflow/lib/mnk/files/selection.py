"""Choose the rows and columns of a table that has been read."""

from collections.abc import Sequence

import numpy as np

from mnk.errors import DataError, listing
from mnk.files.arrays import ChannelArray
from mnk.files.channel_choice import channel_readings
from mnk.files.labels import rows_where
from mnk.files.readings import Readings, spelled
from mnk.files.request import Request
from mnk.files.respelling import advice_on_negatives, as_real, paired
from mnk.files.tabular.columns import branch_columns, column_keys, column_name
from mnk.files.tabular.reading import Table
from mnk.files.tabular.totals import check_no_total
from mnk.limits import FEWEST_CHECKED
from mnk.model.validation import Fault, describe_faults, row_faults
from mnk.types import Flags
from mnk.wording import Notes, Options, Refusal

_RARE = 0.25  # a share of the rows, below which complex numbers are taken for slips
# Negative or decreasing values mean the wrong kind of data, which dropping rows would hide.
_DROPPABLE = {Fault.GAP, Fault.ZERO, Fault.TIE}


def _unread_rows(table: Table, drop: bool, notes: Notes) -> Flags:
    """Those with something in place of a number, which is an error unless they may be dropped."""
    rows = np.zeros(len(table.lines), bool)
    if table.unread:
        rows[:] = [line in table.unread for line in table.lines.tolist()]
    if not rows.any():
        return rows
    lines = table.lines[rows].tolist()
    fault = f"{table.noun} {lines[0]}{table.unread[lines[0]]}"
    if (~rows).sum() < 2:
        advice = "choose columns of plain numbers with ", Options("columns")
        raise Refusal(f"{fault}, and fewer than 2 rows are usable; ", advice)
    if not drop:
        which = f" to leave out such rows ({len(lines):,} of {len(rows):,})"
        raise Refusal(f"{fault}; correct it, or pass ", Options("drop_bad_rows"), which)
    notes.append(
        f"dropped {len(lines):,} of {len(rows):,} rows that could not be read, on {table.noun}"
        f" {listing(lines)} ({fault})"
    )
    return rows


def _check_no_empty_column(table: Table) -> None:
    if (empty := np.isnan(table.values).all(axis=0)).any():
        name = column_name(table.names, table.columns[empty.argmax()])
        raise Refusal(f"{name} has no values; name the columns to use with ", Options("columns"))


def _check_no_stray_complex(table: Table) -> None:
    """One would make every value of the table a coefficient."""
    if np.iscomplexobj(table.values):
        is_complex, counted = np.abs(table.values.imag) > 0, np.abs(table.values) > 0
        if (stray := is_complex & (is_complex.sum(axis=0) < _RARE * counted.sum(axis=0))).any():
            line = table.lines[stray.any(axis=1)][0]
            fault = f"{table.noun} {line} has a complex number among real ones"
            raise Refusal(f"{fault}; correct it, or pass ", Options("iq"), " if all are complex")


def _branches(table: Table, request: Request, notes: Notes) -> Table:
    if request.columns or table.is_chosen:
        left_out = [j for j in range(len(table.names)) if j not in table.columns]
        if left_out:
            notes.append(f"left out {listing([column_name(table.names, j) for j in left_out])}")
        return table
    # Only then does the fit warn of a constant branch.
    may_stick = request.kind not in (None, "cumulative") and len(table.lines) >= FEWEST_CHECKED
    may_stick &= not request.iq
    kept = branch_columns(table.values, table.columns, table.names, may_stick, notes)
    if len(kept) == len(table.columns):
        return table
    numbering = {
        j: table.values[:, place].real for place, j in enumerate(table.columns) if place not in kept
    }
    return table._replace(
        values=table.values[:, kept],
        columns=[table.columns[place] for place in kept],
        labels=table.labels | numbering,
    )


def chosen_rows(
    table: Table | ChannelArray, request: Request, notes: Notes
) -> Table | ChannelArray:
    """Those that have the labels that were asked for."""
    if isinstance(table, ChannelArray):
        if request.where or request.by:
            option = Options("where" if request.where else "by")
            raise Refusal(option, " is for a table; choose from a channel with ", Options("axes"))
        return table
    if not len(lines := table.lines):
        raise Refusal("is empty, or ", Options("skip"), " passes its end")
    notes.append(f"read {len(lines):,} rows, from {table.noun} {lines[0]} to {lines[-1]}")
    if not request.iq:
        _check_no_stray_complex(table)
    for name, value in request.where:
        table = rows_where(table, name, value, notes)
    return table


def _table_readings(table: Table, request: Request, notes: Notes) -> Readings:
    """In the columns that are branches."""
    noun, names = table.noun, table.names
    if len(table.lines) < 2:
        advice = "; put each observation in a row of its own" if len(table.columns) > 1 else ""
        raise DataError(f"has only {noun} {table.lines[0]}, and a fit needs 2 rows or more{advice}")
    unread = _unread_rows(table, request.drop_bad_rows, notes)
    dropped = table.lines[unread].tolist()
    if dropped:
        table = table.take(~unread)
    _check_no_empty_column(table)
    table = _branches(table, request, notes)
    if not request.keep_totals:
        check_no_total(table)
    columns = [names[j] or str(j + 1) for j in table.columns]
    subject = "the branch is column" if len(columns) == 1 else "the branches are the columns"
    if not request.iq:
        notes.append(f"{subject} {listing(columns, 40)}")
    labels = {column_keys(names, [j])[0]: column for j, column in table.labels.items()}
    keys = column_keys(names, table.columns)
    return Readings(table.values, table.lines, noun, columns, (), keys, labels, dropped)


def _is_marked(values: np.ndarray, marker: float) -> Flags:
    if np.iscomplexobj(values):  # one part alone is often 0 in a true reading
        parts = _is_marked(values.real, marker), _is_marked(values.imag, marker)
        return parts[0] | parts[1] if marker else parts[0] & parts[1]
    with np.errstate(over="ignore"):
        return np.isclose(values, marker, rtol=1e-15, atol=0) | (values == np.float32(marker))


def _without_missing(readings: Readings, markers: Sequence[float], notes: Notes) -> Readings:
    for marker in dict.fromkeys(markers):
        rows = np.logical_or.reduce(_is_marked(readings.values, marker), axis=1)
        if (~rows).sum() < 2:
            raise DataError(f"fewer than 2 rows are left without the value {spelled(marker)}")
        notes.append(
            f"dropped {rows.sum():,} of {len(rows):,} rows, which have the value {spelled(marker)}"
            if rows.any()
            else f"no row has the value {spelled(marker)}, which was to be dropped"
        )
        readings = readings.drop(rows)
    return readings


def _thinned(readings: Readings, every: int, notes: Notes) -> Readings:
    kept = readings.take(slice(None, None, every))
    if every > 1:
        notes.append(f"kept one row in {every}: {len(kept.lines):,} of {len(readings.lines):,}")
    return kept


def chosen_readings(opened: Table | ChannelArray, request: Request, notes: Notes) -> Readings:
    """The readings that were asked for, with their values as the file has them."""
    if isinstance(opened, Table):
        read = _table_readings(opened, request, notes)
    else:
        read = channel_readings(opened, request, notes)
    read = read._replace(doubts=opened.doubts)
    if request.iq:
        read = paired(read, bool(request.columns or request.variable), notes)
    return _thinned(_without_missing(read, request.missing, notes), request.every, notes)


def usable_rows(read: Readings, request: Request, notes: Notes) -> Readings:
    """Real, and in the distribution's support."""
    readings = as_real(read, request, notes)
    faults, lines, noun = row_faults(readings.values, readings.kind), readings.lines, readings.noun
    if not faults:
        return readings
    if fatal := {fault: rows for fault, rows in faults.items() if fault not in _DROPPABLE}:
        if Fault.NEGATIVE in fatal:  # the order of such values means nothing
            negative = {Fault.NEGATIVE: fatal[Fault.NEGATIVE]}
            raise Refusal(describe_faults(negative, lines, noun, advice_on_negatives(readings)))
        raise Refusal(describe_faults(fatal, lines, noun))
    described = describe_faults(faults, lines, noun)
    bad = np.logical_or.reduce(list(faults.values()))
    if (~bad).sum() < 2:
        raise Refusal("fewer than 2 rows are usable: ", described)
    if not request.drop_bad_rows:
        raise Refusal(described, "; pass ", Options("drop_bad_rows"), " to leave them out")
    notes.append((f"dropped {bad.sum():,} of {len(bad):,} rows: ", described))
    zeros = sum(int(rows.sum()) for fault, rows in faults.items() if fault != Fault.GAP)
    return readings.drop(bad)._replace(zeros=zeros)
