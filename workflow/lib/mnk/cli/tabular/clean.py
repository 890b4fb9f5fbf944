"""Hand the plain stretches of a long file to NumPy's parser. All others are read field by field."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from mnk.cli.tabular.text import Line, split_rows
from mnk.types import Floats

CHUNK = 20_000  # lines
_TAIL = 50  # lines that are always read field by field, because a total would be among them


class Clean(NamedTuple):
    values: Floats
    lines: np.ndarray  # counted from 1


def _parse(
    lines: list[str], delimiter: str, mark: str, width: int, columns: list[int]
) -> Floats | None:
    """None unless every line has `width` fields, with a plain number in each of `columns`."""
    joined = "\n".join(lines)
    if (
        not joined.isascii()
        or any(sign in joined for sign in "#%\0")
        or ("/" in joined and "//" in joined)
        or joined.isspace()
        or not joined
    ):
        return None
    if mark == ",":
        if "." in joined or delimiter == ",":
            return None
        lines = joined.replace(",", ".").split("\n")
    record = np.dtype([(str(j), "f8" if j in columns else "S1") for j in range(width)])
    try:
        parsed = np.loadtxt(
            lines, record, comments=None, delimiter=None if delimiter == " " else delimiter, ndmin=1
        )
    except ValueError:
        return None
    return (
        np.stack([parsed[str(j)] for j in columns], axis=-1) if len(parsed) == len(lines) else None
    )


def split_clean(
    lines: list[str], start: int, delimiter: str, mark: str, width: int, columns: list[int]
) -> Iterator[Clean | Iterator[Line]]:
    """The lines from index `start` on, as values where they are plain, and otherwise as rows."""
    end = len(lines) - _TAIL
    while start < end:
        chunk = lines[start : min(start + CHUNK, end)]
        if '"' in "".join(chunk):  # a quoted field may run on into the next chunk
            break
        if (values := _parse(chunk, delimiter, mark, width, columns)) is None:
            yield split_rows(chunk, delimiter, start)
        else:
            yield Clean(values, np.arange(start, start + len(chunk)) + 1)
        start += len(chunk)
    rest = tqdm(
        lines[start:], "Reading", unit="line", unit_scale=True, delay=1, disable=None, leave=False
    )
    yield split_rows(rest, delimiter, start)
