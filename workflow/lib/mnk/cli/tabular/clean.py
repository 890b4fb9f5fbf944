"""Hand the plain stretches of a long file to NumPy's parser. All others are read field by field."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from mnk.cli.tabular.text import Line, split_rows

CHUNK = 20_000  # lines


class Layout(NamedTuple):
    delimiter: str
    mark: str
    width: int
    numbers: list[int]  # the columns to parse
    labels: list[int]  # those to keep as text


class Chunk(NamedTuple):
    values: np.ndarray
    labels: np.ndarray
    lines: np.ndarray  # counted from 1


def _parse(lines: list[str], above: int, layout: Layout) -> Chunk | None:
    """None unless every line has all its fields, with a plain number wherever one is due."""
    delimiter, mark, width, numbers, labels = layout
    joined = "\n".join(lines)
    if (
        not joined.isascii()
        or any(sign in joined for sign in "#%\0")
        or ("/" in joined and "//" in joined)
        or not joined.strip()
        or (mark == "," and ("." in joined or delimiter == ","))
    ):
        return None
    dotted = joined.replace(",", ".").split("\n") if mark == "," else lines
    record = np.dtype([(str(j), "f8" if j in numbers else "S1") for j in range(width)])
    load = partial(np.loadtxt, comments=None, delimiter=None if delimiter == " " else delimiter)
    try:
        parsed: np.ndarray = load(dotted, record, ndmin=1)
    except ValueError:
        return None
    if len(parsed) < len(lines):
        return None
    texts = load(lines, object, usecols=labels, ndmin=2) if labels else np.empty((len(lines), 0))
    values = np.stack([parsed[str(j)] for j in numbers], axis=-1)
    return Chunk(values, texts.astype("T"), np.arange(len(lines)) + above + 1)


def split_clean(lines: list[str], start: int, layout: Layout) -> Iterator[Chunk | Iterator[Line]]:
    """The lines from index `start` on, as values where they are plain, and otherwise as rows."""
    end = len(lines) - 1  # the last is usually empty
    while start < end:
        chunk = lines[start : min(start + CHUNK, end)]
        if '"' in "".join(chunk):  # a quoted field may run on into the next chunk
            break
        yield _parse(chunk, start, layout) or split_rows(chunk, layout.delimiter, start)
        start += len(chunk)
    rest = tqdm(
        lines[start:], "Reading", unit="line", unit_scale=True, delay=1, disable=None, leave=False
    )
    yield split_rows(rest, layout.delimiter, start)
