"""Hand the plain stretches of a long file to pandas. All others are read field by field."""

from collections.abc import Iterator
from io import BytesIO
from itertools import chain
from typing import NamedTuple

import numpy as np
from tqdm import tqdm

from mnk.files.tabular import text
from mnk.files.tabular.text import Line, split_rows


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


def _parse(block: bytes, above: int, layout: Layout) -> Chunk | None:
    """None unless there is a plain number wherever one is due."""
    delimiter, mark, width, numbers, labels = layout
    if (
        not block.isascii()
        or any(sign in block for sign in b"#%\0")
        or (b"/" in block and b"//" in block)
        or block.endswith(b"\n")  # pandas would not see the blank line after it
        or (mark == "," and (b"." in block or delimiter == ","))
    ):
        return None
    import pandas as pd  # slow to import

    types = {j: float if j in numbers else object for j in range(width)}
    options = {"sep": delimiter.replace(" ", r"\s+"), "decimal": mark, "na_filter": False}
    try:
        frame = pd.read_csv(
            BytesIO(block), header=None, dtype=types, skip_blank_lines=False, **options
        )
    except ValueError:
        return None
    if frame.shape[1] != width:
        return None
    values = frame[numbers].to_numpy()
    if (abs(values) < 1e-5).any() and f"0{mark}00000".encode() in block:
        return None  # pandas 2 counts those zeros among its 17 digits
    texts = frame[labels].to_numpy().astype("T")
    return Chunk(values, texts, np.arange(len(frame)) + above + 1)


def split_clean(content: bytes, above: int, layout: Layout) -> Iterator[Chunk | Iterator[Line]]:
    """The lines below the first `above`: as values where they are plain, and otherwise as rows."""
    start = 0
    for _ in range(above):
        start = content.find(b"\n", start) + 1 or len(content)
    count = len(content) // text.BLOCK + 1
    runs = iter(
        tqdm(text.blocks(content, start), "Reading", count, leave=False, delay=1, disable=None)
    )
    for block in runs:
        # A short file is not worth importing pandas, and a quoted field may run on past its block.
        if len(content) < text.BLOCK // 8 or b'"' in block:
            yield split_rows(text.lines_of(chain([block], runs)), layout.delimiter, above)
            return
        chunk = _parse(block, above, layout)
        yield chunk or split_rows(text.lines_of([block]), layout.delimiter, above)
        above += len(chunk.lines) if chunk else block.count(b"\n") + 1
