"""Choose the columns that are branches. An index or a label is never taken for one silently."""

import re

import numpy as np

from mnk.model.errors import DataError
from mnk.model.types import Floats

_INDEX_NAME = re.compile(
    r"(unnamed: ?\d+|\.\.\.1|#|id|idx|index|no|nr|num|row|row\.?names?|obs|observation"
    r"|sample|position|packet)\.?",
    re.IGNORECASE,
)


def column_name(names: list[str], index: int) -> str:
    return f"column {index + 1}" + (f" ({names[index]})" if names and names[index] else "")


def requested_columns(request: str, names: list[str], width: int) -> list[int]:
    """Indices for a list such as 'a,b', '2,3' or '2-5'."""
    chosen: list[int] = []
    for item in [request] if request in names else map(str.strip, request.split(",")):
        span = re.fullmatch(r"(\d+)(?:-(\d+))?", item)
        if span and 1 <= int(span[1]) <= int(span[2] or span[1]) <= width:
            chosen += range(int(span[1]) - 1, int(span[2] or span[1]))
        elif item and not span and names.count(item) == 1:
            chosen.append(names.index(item))
        else:
            known = f", or one of {', '.join(filter(None, names))}" if any(names) else ""
            raise DataError(f"--columns: {item!r} is not a single column; use 1 to {width}{known}")
    if len(set(chosen)) < len(chosen):
        raise DataError(f"--columns names a column twice: {request}")
    return chosen


def without_index(
    values: Floats, columns: list[int], names: list[str], notes: list[str]
) -> list[int]:
    """Positions in `columns` to keep. Row numbers go with a note; a doubtful column is an error."""
    kept = []
    for position, (index, column) in enumerate(zip(columns, values.T, strict=True)):
        column = column[np.isfinite(column)]
        steps, whole = np.diff(column), bool((column == np.round(column)).all())
        counts = whole and len(column) >= 3 and bool((steps == 1).all())
        rises = (
            len(column) >= 10
            and bool((steps > 0).all())
            and (whole or np.allclose(steps, steps[0]))
        )
        name = names[index] if names else None
        unnamed = name == "" and position == 0
        named_as_index = bool(name and _INDEX_NAME.fullmatch(name))
        if len(columns) == 1:
            kept.append(position)
        elif whole and (unnamed or named_as_index):
            notes.append(f"left out {column_name(names, index)}, which numbers the rows")
        elif unnamed or counts or rises:
            raise DataError(
                f"{column_name(names, index)} looks like an index or a time, not a branch; "
                "name the columns to use with --columns, such as --columns "
                + ",".join(str(other + 1) for other in columns if other != index)
            )
        else:
            kept.append(position)
    return kept
