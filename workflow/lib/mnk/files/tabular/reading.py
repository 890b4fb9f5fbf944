"""Read a table of values from text, a workbook or an array."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice, zip_longest
from typing import NamedTuple

import numpy as np

from mnk.errors import DataError
from mnk.files.request import Request
from mnk.files.tabular import text, touchstone
from mnk.files.tabular.clean import Chunk, Layout, split_clean
from mnk.files.tabular.columns import column_name, requested_columns
from mnk.files.tabular.heading import HEAD, Heading, filled_width, find_heading
from mnk.files.tabular.numbers import decimal_mark, is_missing, is_number, is_text, parse_column
from mnk.files.tabular.text import Line, is_comment
from mnk.files.tabular.workbook import sheet_rows
from mnk.findings import Finding
from mnk.limits import check_size
from mnk.model.validation import as_floats
from mnk.wording import Notes, Options, Refusal

_CHUNK = 20_000  # rows that are parsed at once
_NEARLY_A_NUMBER = re.compile(  # with a unit, complex in another spelling, or part of a list
    r"[$€£(\[]?[-+−]?\d+[.,]?\d*(e[-+]?\d+)?\s*"
    r"([^\d\s:/.\]-]{0,4}|[-+] ?([ij]\*?\d.*|.*\d ?\*?(im?|[jIJ])\)?)|[,∠].*[)°])"
)


class Table(NamedTuple):
    values: np.ndarray  # real or complex, with NaN for gaps
    lines: np.ndarray  # where each row came from, counted from 1
    noun: str  # "line" or "row"
    columns: list[int]  # those of `values`
    names: list[str]  # of all columns, each empty if it has none
    labels: dict[int, np.ndarray]  # other columns, which may say what each row belongs to
    unread: dict[int, str]  # by line, the end of a sentence that says what is wrong with it
    doubts: Sequence[Finding] = ()  # on how its file was read
    is_chosen: bool = False  # whether the user named its columns, as variables

    def take(self, rows: np.ndarray) -> "Table":
        labels = {j: column[rows] for j, column in self.labels.items()}
        return self._replace(values=self.values[rows], lines=self.lines[rows], labels=labels)


def read_table(content: bytes, suffix: str, request: Request, notes: Notes) -> Table:
    """Text or a workbook, told by the content. Whatever is inferred or left out goes to `notes`."""
    if content.startswith(b"PK\x03\x04"):
        return _from_rows(sheet_rows(content, request.sheet), "row", "", b"", request, notes)
    content = text.as_utf8(content, request.encoding)

    def lines() -> Iterator[str]:
        return text.lines_of(text.blocks(content))

    if touchstone.is_touchstone(list(islice(lines(), HEAD)), suffix):
        return _from_sweep(
            touchstone.read_sweep(list(lines()), request.skip, notes), request, notes
        )
    below = islice(lines(), request.skip, None)
    delimiter = request.delimiter or text.find_delimiter(below, request.decimal, notes)
    return _from_rows(
        text.split_rows(lines(), delimiter), "line", delimiter, content, request, notes
    )


def _from_sweep(sweep: touchstone.Sweep, request: Request, notes: Notes) -> Table:
    settled = request._replace(header=bool(sweep.header), decimal=request.decimal or ".")
    table = _from_rows(iter(sweep.header + sweep.records), "line", " ", b"", settled, notes=[])
    touchstone.check_choice(sweep, table.columns, request)
    if not request.iq or sweep.form == "ri":
        return table
    notes.append("turned each pair into its real and imaginary parts")
    return table._replace(values=touchstone.as_parts(table.values, sweep.form))


def from_array(array: np.ndarray, names: list[str], request: Request) -> Table:
    """Rows × branches, a vector or records."""
    if array.dtype.names:
        names = list(array.dtype.names)
        array = np.stack([as_floats(array[name], f"field {name}") for name in names], axis=-1)
    if array.ndim not in (1, 2) or not array.size:
        raise DataError(f"must hold rows × branches, not an array of shape {array.shape}")
    array = array.reshape(len(array), -1)
    width = array.shape[1]
    columns, keys = _requested(request, names, width)
    columns = columns or [j for j in range(width) if j not in keys]
    check_size(len(array), len(columns))
    rows, array = np.arange(request.skip, len(array)) + 1, array[request.skip :]
    values = array[:, columns] if np.iscomplexobj(array) else as_floats(array[:, columns])
    labels = {j: array[:, j].real for j in range(width) if j in keys or j not in columns}
    return Table(values, rows, "row", columns, names or [""] * width, labels, {})


def _requested(request: Request, names: list[str], width: int) -> tuple[list[int], list[int]]:
    """The columns that are named as branches, and those that are named as labels."""
    keys = [j for key, _ in request.where for j in requested_columns(key, names, width, "where")]
    keys += [j for key in request.by for j in requested_columns(key, names, width, "by")]
    chosen = request.columns and requested_columns(request.columns, names, width, "columns")
    return chosen or [], keys


def _default_columns(
    heading: Heading, data: list[Line], keys: list[int], noun: str, notes: Notes
) -> list[int]:
    """The columns of numbers, and any that has a name but only gaps so far."""
    columns = []
    for j in sorted(set(range(heading.width)) - set(keys)):
        name = column_name(heading.names, j)
        fields = [(line, row[j].strip()) for line, row in data if j < len(row)]
        labels = [(line, field) for line, field in fields if is_text(field)]
        if j in heading.numeric:
            columns.append(j)
        elif labels and all(_NEARLY_A_NUMBER.fullmatch(field) for _, field in labels):
            fault = f"{noun} {labels[0][0]}: {labels[0][1]!r} in {name} is not a plain number"
            raise Refusal(fault, "; remove the units, or leave it out with ", Options("columns"))
        elif labels:
            notes.append(f"left out {name}, which holds text such as {labels[0][1][:30]!r}")
        elif any(field for _, field in fields) or (heading.names and heading.names[j]):
            columns.append(j)
        else:
            notes.append(f"left out {name}, which is empty")
    return columns


def _filled(rows: Iterator[Line], skip: int) -> Iterator[Line]:
    return (row for row in rows if row[0] > skip and any(map(str.strip, row[1])))


def _from_rows(
    rows: Iterator[Line],
    noun: str,
    delimiter: str,
    raw: bytes,
    request: Request,
    notes: Notes,
) -> Table:
    """`raw` is the text that `rows` come from, if they come from text."""
    rest = _filled(rows, request.skip)
    head = list(islice(rest, HEAD))
    heading = find_heading(head, request.header, noun, notes)
    data = [row for row in head[heading.start :] if not is_comment(row[1][0])]
    columns, keys = _requested(request, heading.names, heading.width)
    columns = columns or _default_columns(heading, data, keys, noun, notes)
    if not data or not columns:
        raise Refusal("holds no column that is mostly numbers; name one with ", Options("columns"))
    fields = ((line, row[j].strip()) for line, row in data for j in columns if j < len(row))
    mark = request.decimal or decimal_mark(fields, delimiter)
    labelled = _label_columns(data, heading.width, columns, keys)
    layout = Layout(delimiter, mark, heading.width, columns, labelled)
    pieces = split_clean(raw, head[-1][0], layout) if raw else [rest]
    # A sheet may hold side calculations beyond the table.
    cut = heading.width if request.columns and not delimiter else None
    chunks, comments, unread = list[Chunk](), list[int](), dict[int, str]()
    for piece in chain([iter(head[heading.start :])], pieces):
        if isinstance(piece, Chunk):
            chunks.append(piece)
        else:
            while some := list(islice(_filled(piece, request.skip), _CHUNK)):
                comments += [line for line, row in some if is_comment(row[0])]
                kept = [(line, row[:cut]) for line, row in some if not is_comment(row[0])]
                chunks.append(_parse(kept, layout, noun, unread))
        check_size(sum(len(chunk.lines) for chunk in chunks), len(columns))
    values, texts, lines = map(np.concatenate, zip(*chunks, strict=True))
    labels = dict(zip(layout.labels, np.strings.strip(texts).T, strict=True))
    above = head[heading.start - 1][0] if heading.start else request.skip
    end = int(lines[-1])
    blank = end - above - len(lines) - sum(line < end for line in comments)
    for count, sort in [(len(comments), "comment"), (blank, "blank")]:
        if count:
            notes.append(f"skipped {count} {sort} {noun}{'s' * (count > 1)} among the data")
    names = heading.names or [""] * heading.width
    return Table(values, lines, noun, columns, names, labels, unread)


def _label_columns(data: list[Line], width: int, columns: list[int], keys: list[int]) -> list[int]:
    """Those asked for, the first, which may name a total, and any whose fields repeat."""
    others = enumerate(zip_longest(*(row[:width] for _, row in data)))
    repeating = {j for j, fields in others if 2 * len(set(fields)) <= len(fields)}
    return sorted({0, *repeating} - set(columns) | set(keys))


def _parse(rows: list[Line], layout: Layout, noun: str, unread: dict[int, str]) -> Chunk:
    for _, fields in rows:
        fields += [""] * (layout.width - len(fields))
    parsed = [parse_column([row[j] for _, row in rows], layout.mark) for j in layout.numbers]
    values = np.stack(parsed).T  # by column
    for i, place in np.argwhere(np.isnan(values)):
        line, field = rows[i][0], rows[i][1][layout.numbers[place]].strip()
        if is_number(field):
            fault = f"{noun} {line}: {field} does not use the decimal mark '{layout.mark}'"
            raise Refusal(f"{fault}; correct it, or set ", Options("decimal"))
        if not is_missing(field):
            unread.setdefault(line, f": {field[:40]!r} is not a number")
    for line, fields in rows:
        if len(fields) > layout.width and filled_width(fields) > layout.width:
            unread[line] = f" has {filled_width(fields)} fields, and the others {layout.width}"
    labels = np.array([row[j] for _, row in rows for j in layout.labels], "T")
    lines = np.array([line for line, _ in rows], int)
    return Chunk(values, labels.reshape(len(rows), len(layout.labels)), lines)
