"""Read a table of values from text, a workbook or an array."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

import numpy as np

from mnk.cli.tabular import text
from mnk.cli.tabular.clean import CHUNK, Clean, split_clean
from mnk.cli.tabular.columns import branch_columns, column_name, requested_columns
from mnk.cli.tabular.heading import HEAD, Heading, filled_width, find_heading
from mnk.cli.tabular.numbers import decimal_mark, is_text, parse_column
from mnk.cli.tabular.text import Line, is_comment
from mnk.cli.tabular.workbook import sheet_rows
from mnk.errors import DataError
from mnk.limits import check_size
from mnk.model.validation import as_floats
from mnk.types import Floats

_WITH_UNIT = re.compile(r"[$€£']?[-+−]?\d+[.,]?\d*(e[-+]?\d+)?\s*([^\d\s:/.-]{0,4}|[-+].*[ij])")
_TOTAL = re.compile(
    r"((grand |sub)?totals?|sum|summe|somme|suma|gesamt|mean|average|avg|mittelwert|moyenne|median"
    r"|sd|std|stdev|min|max):?",
    re.IGNORECASE,
)


@dataclass(frozen=True)
class Options:
    columns: str | None = None
    header: bool | None = None
    skip: int = 0
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None


class Readings(NamedTuple):
    values: Floats  # (n, k), with NaN for gaps
    lines: np.ndarray  # where each row came from, counted from 1
    noun: str  # "line" or "row"
    columns: list[str]
    antennas: Sequence[int] = ()  # where the columns are a channel array's


def read_table(content: bytes, options: Options, notes: list[str]) -> Readings:
    """Text or a workbook, told by the content. Whatever is inferred or left out goes to `notes`."""
    if content.startswith(b"PK\x03\x04"):
        return _from_rows(sheet_rows(content, options.sheet), "row", "", [], options, notes)
    lines = text.split_lines(text.decode(content, options.encoding))
    delimiter = options.delimiter or text.find_delimiter(
        lines[options.skip :], options.decimal, notes
    )
    return _from_rows(text.split_rows(lines, delimiter), "line", delimiter, lines, options, notes)


def from_array(array: np.ndarray, options: Options, notes: list[str]) -> Readings:
    """Rows × branches, a vector or records."""
    names = list(array.dtype.names or ())
    if names:
        array = np.stack([as_floats(array[name], f"field {name}") for name in names], axis=-1)
    if array.ndim not in (1, 2) or not array.size:
        raise DataError(f"must hold rows × branches, not an array of shape {array.shape}")
    array = array.reshape(len(array), -1)
    _refuse_one_row(len(array), array.shape[1])
    columns = list(range(array.shape[1]))
    if options.columns:
        columns = requested_columns(options.columns, names, len(columns))
    check_size(len(array), len(columns))
    values, rows = array[options.skip :, columns], np.arange(options.skip, len(array)) + 1
    return _table(
        values if np.iscomplexobj(values) else as_floats(values),
        rows,
        "row",
        columns,
        names,
        options,
        notes,
    )


def _refuse_one_row(rows: int, width: int) -> None:
    if rows == 1:
        raise DataError(
            f"the data is one row of {width:,} values; put each observation in a row of its own"
        )


def _default_columns(heading: Heading, data: list[Line], noun: str, notes: list[str]) -> list[int]:
    """The columns of numbers, and any that has a name but only gaps so far."""
    columns = []
    for j in range(heading.width):
        name = column_name(heading.names, j)
        fields = [(line, row[j].strip()) for line, row in data if j < len(row)]
        labels = [(line, field) for line, field in fields if is_text(field)]
        if j in heading.numeric:
            columns.append(j)
        elif labels and all(_WITH_UNIT.fullmatch(field) for _, field in labels):
            raise DataError(
                f"{noun} {labels[0][0]}: {labels[0][1]!r} in {name} is not a plain real number; "
                "remove the units, or leave the column out with --columns"
            )
        elif labels:
            notes.append(f"left out {name}, which holds text")
        elif any(field for _, field in fields) or (heading.names and heading.names[j]):
            columns.append(j)
        else:
            notes.append(f"left out {name}, which is empty")
    return columns


def _filled(rows: Iterable[Line], skip: int) -> Iterator[Line]:
    return (row for row in rows if row[0] > skip and any(map(str.strip, row[1])))


class _Body:
    """Gathers the rows of data, from chunks that are parsed already or still to be."""

    def __init__(self, columns: list[int], width: int, mark: str, noun: str, is_cut: bool) -> None:
        self._columns, self._width, self._mark, self._noun = columns, width, mark, noun
        self._is_cut = is_cut  # at the width, because a sheet may hold side calculations
        self.parsed, self.comments, self.last = list[Clean](), list[int](), list[Line]()

    def add_parsed(self, chunk: Clean) -> None:
        self.parsed.append(chunk)
        check_size(sum(len(part.lines) for part in self.parsed), len(self._columns))

    def add_rows(self, rows: Iterator[Line]) -> None:
        while chunk := list(islice(rows, CHUNK)):
            self.comments += [line for line, fields in chunk if is_comment(fields[0])]
            kept = [row for row in chunk if not is_comment(row[1][0])]
            if self._is_cut:
                kept = [(line, fields[: self._width]) for line, fields in kept]
            self.last = [*self.last, *kept[-3:]][-3:]
            values = _parse(kept, self._columns, self._width, self._mark, self._noun)
            self.add_parsed(Clean(values, np.array([line for line, _ in kept], dtype=int)))


def _from_rows(
    rows: Iterator[Line],
    noun: str,
    delimiter: str,
    raw: list[str],
    options: Options,
    notes: list[str],
) -> Readings:
    """`raw` holds the lines that `rows` come from, if they come from text."""
    rest = _filled(rows, options.skip)
    head = list(islice(rest, HEAD))
    heading = find_heading(head, options.header, noun, notes)
    data = [row for row in head[heading.start :] if not is_comment(row[1][0])]
    _refuse_one_row(len(data), heading.width)
    if options.columns:
        columns = requested_columns(options.columns, heading.names, heading.width)
    else:
        columns = _default_columns(heading, data, noun, notes)
    if not data or not columns:
        raise DataError("holds no column of numbers")
    fields = ((line, row[j].strip()) for line, row in data for j in columns if j < len(row))
    mark = options.decimal or decimal_mark(fields, delimiter)
    body = _Body(columns, heading.width, mark, noun, is_cut=bool(options.columns) and not raw)
    body.add_rows(iter(head[heading.start :]))
    for piece in (
        split_clean(raw, head[-1][0], delimiter, mark, heading.width, columns) if raw else [rest]
    ):
        if isinstance(piece, Clean):
            body.add_parsed(piece)
        else:
            body.add_rows(_filled(piece, options.skip))
    values, lines = map(np.concatenate, zip(*body.parsed, strict=True))
    above = head[heading.start - 1][0] if heading.start else options.skip
    end = int(lines[-1])
    comments = body.comments
    blank = end - above - len(lines) - sum(line < end for line in comments)
    for count, sort in [(len(comments), "comment"), (blank, "blank")]:
        if count:
            notes.append(f"skipped {count} {sort} {noun}{'s' * (count > 1)} among the data")
    for line, row in body.last:
        if 0 not in columns and _TOTAL.fullmatch(row[0].strip()):
            raise total_error(noun, line)
    return _table(values, lines, noun, columns, heading.names, options, notes)


def total_error(noun: str, line: int) -> DataError:
    return DataError(f"{noun} {line} looks like a total or a mean, not an observation; delete it")


def _parse(rows: list[Line], columns: list[int], width: int, mark: str, noun: str) -> Floats:
    for line, fields in rows:
        if len(fields) != width:
            if filled_width(fields) > width:
                raise DataError(
                    f"{noun} {line} has {filled_width(fields)} fields, and the others {width}; "
                    "correct or delete it (for a title, pass --skip)"
                )
            fields += [""] * (width - len(fields))
    lines = [line for line, _ in rows]
    parsed = [parse_column([fields[j] for _, fields in rows], lines, mark, noun) for j in columns]
    return np.stack(parsed, axis=-1)


def _table(
    values: Floats,
    lines: np.ndarray,
    noun: str,
    columns: list[int],
    names: list[str],
    options: Options,
    notes: list[str],
) -> Readings:
    if (empty := np.isnan(values).all(axis=0)).any():
        name = column_name(names, columns[empty.argmax()])
        raise DataError(f"{name} has no values; name the columns to use with --columns")
    if not options.columns:
        kept = branch_columns(values, columns, names, notes)
        if len(kept) < len(columns):
            values, columns = values[:, kept], [columns[place] for place in kept]
    labels = [names[j] if names and names[j] else str(j + 1) for j in columns]
    if names:
        notes.append(f"the branches are the columns {', '.join(labels)}")
    return Readings(values, lines, noun, labels)
