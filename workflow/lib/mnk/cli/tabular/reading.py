"""Read a sample from text, .xlsx or .npy."""

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from mnk.channels.arrays import unreadable
from mnk.cli.tabular import text
from mnk.cli.tabular.columns import branch_columns, column_name, note_columns, requested_columns
from mnk.cli.tabular.heading import HEAD, Heading, filled_width, find_heading
from mnk.cli.tabular.numbers import decimal_mark, is_text, parse_column
from mnk.cli.tabular.text import Row, is_comment
from mnk.cli.tabular.workbook import sheet_rows
from mnk.errors import DataError
from mnk.limits import check_size
from mnk.model.validation import as_floats
from mnk.storage.store import DAMAGE
from mnk.types import Floats

_CHUNK = 20_000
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


class Table(NamedTuple):
    values: Floats  # (n, k), with NaN for gaps
    lines: np.ndarray  # where each row came from, counted from 1
    noun: str  # "line" or "row"
    columns: list[str]


def read_table(content: bytes, options: Options, notes: list[str]) -> Table:
    """The format is told by the content. Whatever is inferred or left out is added to `notes`."""
    if content.startswith(b"\x93NUMPY"):
        return _from_npy(content, options, notes)
    if content.startswith(b"PK\x03\x04"):
        return _from_rows(sheet_rows(content, options.sheet), "row", "", options, notes)
    lines = text.split_lines(text.decode(content, options.encoding))
    delimiter = options.delimiter or text.find_delimiter(
        lines[options.skip :], options.decimal, notes
    )
    shown = tqdm(lines, "Reading", unit="line", unit_scale=True, delay=1, disable=None, leave=False)
    return _from_rows(text.split_rows(shown, delimiter), "line", delimiter, options, notes)


def _from_npy(content: bytes, options: Options, notes: list[str]) -> Table:
    try:
        array = np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)
    except (*DAMAGE, MemoryError) as error:
        raise unreadable("the array", error) from None
    names = list(array.dtype.names or ())
    if names:
        array = np.stack([as_floats(array[name], f"field {name}") for name in names], axis=-1)
    if array.ndim not in (1, 2) or not array.size:
        raise DataError(f"must hold rows × branches, not an array of shape {array.shape}")
    array = array.reshape(len(array), -1)
    columns = list(range(array.shape[1]))
    if options.columns:
        columns = requested_columns(options.columns, names, len(columns))
    check_size(len(array), len(columns))
    values, rows = (
        as_floats(array[options.skip :, columns]),
        np.arange(options.skip, len(array)) + 1,
    )
    return _table(values, rows, "row", columns, names, options, notes)


def _default_columns(heading: Heading, data: list[Row], noun: str, notes: list[str]) -> list[int]:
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


def _from_rows(
    rows: Iterator[Row], noun: str, delimiter: str, options: Options, notes: list[str]
) -> Table:
    filled = (row for row in rows if row[0] > options.skip and any(map(str.strip, row[1])))
    head = list(islice(filled, HEAD))
    heading = find_heading(head, options.header, noun, notes)
    data = [row for row in head[heading.start :] if not is_comment(row[1][0])]
    if options.columns:
        columns = requested_columns(options.columns, heading.names, heading.width)
    else:
        columns = _default_columns(heading, data, noun, notes)
    if not data or not columns:
        raise DataError("holds no column of numbers")
    fields = ((line, row[j].strip()) for line, row in data for j in columns if j < len(row))
    mark = options.decimal or decimal_mark(fields, delimiter)
    body, blocks = chain(head[heading.start :], filled), []
    lines, comments = list[int](), list[int]()
    while chunk := list(islice(body, _CHUNK)):
        kept = [row for row in chunk if not is_comment(row[1][0])]
        comments += [line for line, fields in chunk if is_comment(fields[0])]
        lines += [line for line, _ in kept]
        check_size(len(lines), len(columns))
        if options.columns and noun == "row":  # a sheet may hold side calculations
            kept = [(line, fields[: heading.width]) for line, fields in kept]
        blocks.append(_parse(kept, columns, heading.width, mark, noun))
    above = head[heading.start - 1][0] if heading.start else options.skip
    blank = lines[-1] - above - len(lines) - sum(line < lines[-1] for line in comments)
    for count, sort in [(len(comments), "comment"), (blank, "blank")]:
        if count:
            notes.append(f"skipped {count} {sort} {noun}{'s' * (count > 1)} among the data")
    for line, row in kept[-3:]:
        if 0 not in columns and _TOTAL.fullmatch(row[0].strip()):
            raise _total_error(noun, line)
    return _table(
        np.concatenate(blocks), np.array(lines), noun, columns, heading.names, options, notes
    )


def _total_error(noun: str, line: int) -> DataError:
    return DataError(f"{noun} {line} looks like a total or a mean, not an observation; delete it")


def _parse(rows: list[Row], columns: list[int], width: int, mark: str, noun: str) -> Floats:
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
) -> Table:
    if (empty := np.isnan(values).all(axis=0)).any():
        name = column_name(names, columns[empty.argmax()])
        raise DataError(f"{name} has no values; name the columns to use with --columns")
    if not options.columns:
        kept = branch_columns(values, columns, names, notes)
        values, columns = values[:, kept], [columns[position] for position in kept]
    if len(values) > 8 and np.allclose(values[-1], values[:-1].sum(axis=0), rtol=1e-3, atol=0):
        raise _total_error(noun, lines[-1])
    labels = [names[j] if names and names[j] else str(j + 1) for j in columns]
    if names:
        note_columns(labels, notes)
    return Table(values, lines, noun, labels)
