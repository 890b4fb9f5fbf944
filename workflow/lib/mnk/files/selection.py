"""Choose the rows and columns of a table that has been read."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence

import numpy as np

from mnk.errors import DataError, listing
from mnk.files.arrays import ChannelArray
from mnk.files.channel_choice import channel_readings
from mnk.files.readings import DoubtfulVariable, Readings, as_text, spelled
from mnk.files.request import Request
from mnk.files.respelling import OnNegatives, paired
from mnk.files.tabular.columns import branch_columns, column_name, requested_columns
from mnk.files.tabular.numbers import is_number
from mnk.files.tabular.reading import Table, check_no_total
from mnk.model.validation import Fault, describe_faults, row_faults
from mnk.radio.checks.significance import FEWEST_ROWS
from mnk.types import Flags, Kind
from mnk.wording import Dialect

_LIST = re.compile(r"[\[{(].*\d.*[ ,;].*\d")
_RARE = 0.25  # a share of the rows, below which a spelling is taken for a slip
# Negative or decreasing values mean the wrong kind of data, which dropping rows would hide.
_DROPPABLE = {Fault.GAP, Fault.ZERO, Fault.TIE}


def _take(table: Table, rows: Flags) -> Table:
    labels = {j: column[rows] for j, column in table.labels.items()}
    return table._replace(values=table.values[rows], lines=table.lines[rows], labels=labels)


def _tally(column: np.ndarray) -> str:
    counts = Counter(column.tolist()).most_common()
    return listing([f"{value!r} ({count:,})" for value, count in counts])


def _meaning(label: str) -> str | float:
    """What is left of a label without its case, its width and a final full stop; or its number."""
    text = unicodedata.normalize("NFKC", label).casefold().rstrip(".")
    try:
        return float(text.replace(",", ".")) if is_number(text) else text
    except ValueError:
        return text


def _matching(column: np.ndarray, value: str) -> Flags:
    """The rows with this label, and with any rare slip in its spelling."""
    counts, meant = Counter(column.tolist()), _meaning(value)
    alike = [label for label in counts if _meaning(label) == meant]
    if value in counts:
        alike = [value, *(label for label in alike if counts[label] < _RARE * counts[value])]
    return np.logical_or.reduce([np.zeros(len(column), bool), *(column == x for x in alike)])


def _where(table: Table, name: str, value: str, notes: list[str]) -> Table:
    index, *more = requested_columns(name, table.names, len(table.names), "--where")
    if more:
        raise DataError(f"--where: {name!r} is not a single column")
    column, where = as_text(table.labels[index]), column_name(table.names, index)
    rows = _matching(column, value)
    if rows.sum() < 2:
        raise DataError(f"fewer than 2 rows have {value!r} in {where}, which has {_tally(column)}")
    others = "" if rows.all() else f"; passed over {_tally(column[~rows])}"
    notes.append(f"by {where}, kept the rows with {_tally(column[rows])}{others}")
    return _take(table, rows)


def _unread_rows(table: Table, drop: bool, notes: list[str]) -> Flags:
    """Those with something in place of a number, which is an error unless they may be dropped."""
    rows = np.isin(table.lines, list(table.unread))
    if not rows.any():
        return rows
    lines = table.lines[rows].tolist()
    found, place = table.unread[lines[0]], f"{table.noun} {lines[0]}"
    if isinstance(found, int):
        fault = f"{place} has {found} fields, and the others {len(table.names)}"
    elif _LIST.match(found) and rows.mean() > 0.5:
        raise DataError(
            f"{place}: the field {found[:40]!r} holds a list, and not one reading; csiread and"
            " CSIKit turn a device's capture into an array, which can be saved as .npy"
        )
    else:
        fault = f"{place}: {found[:40]!r} is not a number"
    if (~rows).sum() < 2:
        raise DataError(
            f"{fault}, and fewer than 2 rows are usable; choose columns of plain numbers with"
            " --columns"
        )
    if not drop:
        raise DataError(
            f"{fault}; correct it, or pass --drop-bad-rows to leave out such rows ({len(lines):,}"
            f" of {len(rows):,})"
        )
    notes.append(
        f"dropped {len(lines):,} of {len(rows):,} rows that could not be read, on {table.noun}"
        f" {listing(lines)} ({fault})"
    )
    return rows


def _check_no_empty_column(table: Table) -> None:
    if (empty := np.isnan(table.values).all(axis=0)).any():
        name = column_name(table.names, table.columns[empty.argmax()])
        raise DataError(f"{name} has no values; name the columns to use with --columns")


def _check_no_stray_complex(table: Table) -> None:
    """One would make every value of the table a coefficient."""
    if np.iscomplexobj(table.values):
        is_complex, counted = np.abs(table.values.imag) > 0, np.abs(table.values) > 0
        if (stray := is_complex & (is_complex.sum(axis=0) < _RARE * counted.sum(axis=0))).any():
            line = table.lines[stray.any(axis=1)][0]
            raise DataError(f"{table.noun} {line} has a complex number among real ones; correct it")


def _branches(table: Table, request: Request, notes: list[str]) -> Table:
    if request.columns:
        left_out = [j for j in range(len(table.names)) if j not in table.columns]
        if left_out:
            notes.append(f"left out {listing([column_name(table.names, j) for j in left_out])}")
        return table
    # Only then does the fit warn of a constant branch.
    may_stick = request.kind not in (None, "cumulative") and len(table.lines) >= FEWEST_ROWS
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


def _keys(names: list[str], columns: Sequence[int]) -> list[str]:
    """The columns' names, if an option can take them all, and otherwise their numbers."""
    chosen = [names[j] for j in columns]
    if all(names.count(name) == 1 and re.fullmatch(r"[^-,=][^,=]*", name) for name in chosen):
        return chosen
    return [str(j + 1) for j in columns]


def _table_readings(table: Table, request: Request, notes: list[str]) -> Readings:
    """The rows that --where asks for, in the columns that are branches."""
    if not len(table.lines):
        raise DataError("is empty, or --skip passes its end")
    lines, noun, names = table.lines, table.noun, table.names
    notes.append(f"read {len(lines):,} rows, from {noun} {lines[0]} to {lines[-1]}")
    _check_no_stray_complex(table)
    for name, value in request.where:
        table = _where(table, name, value, notes)
    unread = _unread_rows(table, request.drop_bad_rows, notes)
    dropped = table.lines[unread].tolist()
    if dropped:
        table = _take(table, ~unread)
    _check_no_empty_column(table)
    table = _branches(table, request, notes)
    check_no_total(table)
    columns = [names[j] or str(j + 1) for j in table.columns]
    subject = "the branch is column" if len(columns) == 1 else "the branches are the columns"
    if not request.iq:
        notes.append(f"{subject} {listing(columns, 40)}")
    labels = {_keys(names, [j])[0]: column for j, column in table.labels.items()}
    keys = _keys(names, table.columns)
    return Readings(table.values, table.lines, noun, columns, (), keys, labels, dropped)


def _is_marked(values: np.ndarray, marker: float) -> Flags:
    if np.iscomplexobj(values):  # one part alone is often 0 in a true reading
        parts = _is_marked(values.real, marker), _is_marked(values.imag, marker)
        return parts[0] | parts[1] if marker else parts[0] & parts[1]
    with np.errstate(over="ignore"):
        return np.isclose(values, marker, rtol=1e-15, atol=0) | (values == np.float32(marker))


def _without_missing(readings: Readings, markers: Sequence[float], notes: list[str]) -> Readings:
    for marker in dict.fromkeys(markers):
        rows = np.logical_or.reduce(_is_marked(readings.values, marker), axis=1)
        if (~rows).sum() < 2:
            raise DataError(f"fewer than 2 rows are left without the value {spelled(marker)}")
        notes.append(
            f"dropped {rows.sum():,} of {len(rows):,} rows, which have the value {spelled(marker)}"
            if rows.any()
            else f"no row has the value {spelled(marker)}, which --missing names"
        )
        readings = readings.drop(rows)
    return readings


def _thinned(readings: Readings, every: int, notes: list[str]) -> Readings:
    kept = readings.take(slice(None, None, every))
    if every > 1:
        notes.append(f"kept one row in {every}: {len(kept.lines):,} of {len(readings.lines):,}")
    return kept


def chosen_readings(opened: Table | ChannelArray, request: Request, notes: list[str]) -> Readings:
    """The readings that were asked for, with their values as the file has them."""
    if isinstance(opened, Table):
        read = _table_readings(opened, request, notes)
    else:
        read = channel_readings(opened, request, notes)
    read = read._replace(notices=[*map(DoubtfulVariable, opened.cautions)])
    if request.iq:
        read = paired(read, notes)
    return _thinned(_without_missing(read, request.missing, notes), request.every, notes)


def usable_rows(
    readings: Readings, kind: Kind, drop: bool, say: Dialect, notes: list[str]
) -> tuple[Readings, int]:
    """The rows in the distribution's support, and how many were dropped for a power of zero."""
    faults, lines, noun = row_faults(readings.values, kind), readings.lines, readings.noun
    if not faults:
        return readings, 0
    if fatal := {fault: rows for fault, rows in faults.items() if fault not in _DROPPABLE}:
        if Fault.NEGATIVE in fatal:  # the order of such values means nothing
            fatal, say = {Fault.NEGATIVE: fatal[Fault.NEGATIVE]}, OnNegatives(readings)
        raise DataError(describe_faults(fatal, lines, noun, say))
    described = describe_faults(faults, lines, noun)
    bad = np.logical_or.reduce(list(faults.values()))
    if (~bad).sum() < 2:
        raise DataError(f"fewer than 2 rows are usable: {described}")
    if not drop:
        raise DataError(f"{described}; pass --drop-bad-rows to leave them out")
    notes.append(f"dropped {bad.sum():,} of {len(bad):,} rows: {described}")
    zeros = sum(int(rows.sum()) for fault, rows in faults.items() if fault != Fault.GAP)
    return readings.drop(bad), zeros
