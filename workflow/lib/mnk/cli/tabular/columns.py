"""Choose the columns that are branches. An index or a label is never taken for one silently."""

import re

import numpy as np

from mnk.errors import DataError
from mnk.types import Floats

_INDEX_NAME = re.compile(
    r"(unnamed: ?\d+|\.\.\.1|#|id|idx|index|no|nr|num|row|row\.?names?|obs|observation"
    r"|sample|position|packet)\.?",
    re.IGNORECASE,
)
_SETTING_NAME = re.compile(
    r"(time|timestamp|date|epoch|freq|frequency|distance|subcarrier|trial|run)([\W_].*)?|.*[\W_]id",
    re.IGNORECASE,
)
_DECIBELS = re.compile(r"(?<![a-z])db[mw]?(?![a-z])", re.IGNORECASE)


def column_name(names: list[str], index: int) -> str:
    return f"column {index + 1}" + (f" ({names[index]})" if names and names[index] else "")


def requested_columns(request: str, names: list[str], width: int) -> list[int]:
    """Indices for a list such as 'a,b', '2,3' or '2-5'. If all items are names, they are names."""
    chosen: list[int] = []
    items = [request] if request in names else [item.strip() for item in request.split(",")]
    for item in items:
        span = None if set(items) <= set(names) else re.fullmatch(r"(\d+)(?:-(\d+))?", item)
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


def _is_whole(column: Floats) -> bool:
    return bool((column == np.round(column)).all())


def _is_unlike_a_branch(column: Floats, others: list[Floats]) -> bool:
    """Whether it counts, only rises or falls, stands still, or is alone in being whole."""
    steps = np.diff(column)
    if len(column) >= 3 and not steps.any():
        return any(np.diff(other).any() for other in others)
    if len(column) >= 3 and _is_whole(column) and (steps == 1).all():
        return True
    if len(column) < 8:
        return False
    is_monotone = (steps >= 0).all() or (steps <= 0).all()
    is_shuffled_count = (np.diff(np.sort(column)) == 1).all()
    is_alone = _is_whole(column) and not any(map(_is_whole, others))
    return bool(is_monotone or is_shuffled_count or is_alone)


def branch_columns(
    values: Floats, columns: list[int], names: list[str], notes: list[str]
) -> list[int]:
    """Positions in `columns` to keep. Row numbers go with a note; a doubtful column is an error."""
    if len(columns) == 1:
        return [0]
    series = {position: column[np.isfinite(column)] for position, column in enumerate(values.T)}
    doubtful = []
    for position, index in enumerate(columns):
        name = names[index] if names else "?"
        if _INDEX_NAME.fullmatch(name) or (not name and position == 0):
            if _is_whole(series[position]) and len(series[position]) == len(values):
                notes.append(f"left out {column_name(names, index)}, which numbers the rows")
                del series[position]
            elif _is_whole(series[position]) or not name:
                doubtful.append(position)
    for position, column in series.items():
        others = [other for key, other in series.items() if key != position]
        is_setting = names and _SETTING_NAME.fullmatch(names[columns[position]])
        if others and (is_setting or _is_unlike_a_branch(column, others)):
            doubtful.append(position)
    if doubtful or not series:
        rest = [position for position in series if position not in doubtful] or range(len(columns))
        raise DataError(
            f"{column_name(names, columns[min(doubtful, default=0)])} looks like an index, a "
            "time or a setting, not a branch; name the columns to use, such as --columns "
            + ",".join(str(columns[position] + 1) for position in rest)
        )
    return list(series)


def note_columns(labels: list[str], notes: list[str]) -> None:
    notes.append(f"the branches are the columns {', '.join(labels)}")
    if in_decibels := [label for label in labels if _DECIBELS.search(label)]:
        notes.append(f"warning: {in_decibels[0]} seems to be in decibels, but is fitted as linear")
