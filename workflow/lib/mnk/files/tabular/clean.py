"""Hand the plain stretches of a long file to pandas. All others are read field by field."""

from collections.abc import Iterator
from io import BytesIO
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from mnk.files.tabular.text import Line, split_rows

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
    """None unless there is a plain number wherever one is due."""
    delimiter, mark, width, numbers, labels = layout
    joined = "\n".join(lines)
    if (
        not joined.isascii()
        or any(sign in joined for sign in "#%\0")
        or ("/" in joined and "//" in joined)
        or not joined.strip()
        or f"0{mark}00000" in joined  # pandas 2 counts these among its 17 digits
        or (mark == "," and ("." in joined or delimiter == ","))
    ):
        return None
    import pandas as pd  # slow to import

    types = {j: float if j in numbers else object for j in range(width)}
    options = {"sep": delimiter.replace(" ", r"\s+"), "decimal": mark, "na_filter": False}
    try:
        frame = pd.read_csv(BytesIO(joined.encode()), header=None, dtype=types, **options)
    except ValueError:
        return None
    if frame.shape != (len(lines), width):
        return None
    texts = frame[labels].to_numpy().astype("T")
    return Chunk(frame[numbers].to_numpy(), texts, np.arange(len(lines)) + above + 1)


def split_clean(lines: list[str], start: int, layout: Layout) -> Iterator[Chunk | Iterator[Line]]:
    """The lines from index `start` on, as values where they are plain, and otherwise as rows."""
    end = len(lines) - 1  # the last is usually empty
    while start < end > CHUNK:
        chunk = lines[start : min(start + CHUNK, end)]
        if '"' in "".join(chunk):  # a quoted field may run on into the next chunk
            break
        yield _parse(chunk, start, layout) or split_rows(chunk, layout.delimiter, start)
        start += len(chunk)
    rest = tqdm(
        lines[start:], "Reading", unit="line", unit_scale=True, delay=1, disable=None, leave=False
    )
    yield split_rows(rest, layout.delimiter, start)
