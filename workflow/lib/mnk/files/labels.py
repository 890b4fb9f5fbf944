"""The labels of a table's rows: choose the rows of one, split them by each, or describe them."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from decimal import Decimal, InvalidOperation

import numpy as np

from mnk.errors import DataError, listing
from mnk.files.readings import Readings, numbered
from mnk.files.tabular.columns import (
    LABEL_NAME,
    TIME_NAME,
    column_keys,
    column_name,
    requested_columns,
)
from mnk.files.tabular.numbers import is_missing, is_number
from mnk.files.tabular.reading import Table
from mnk.findings import Finding
from mnk.limits import MAX_GROUPS
from mnk.types import Floats
from mnk.wording import Notes, Options, Refusal

_RARE = 0.25  # of the usual spelling's rows; below it, another spelling is taken for a slip
_SMALLEST_GROUP = 4  # rows, for a column to count as a label unasked
_TIME_OF_DAY = re.compile(r"(?<![\da-f:.])\d?\d:\d\d(:\d\d)?(?![\da-f:])", re.IGNORECASE)


def _tally(counts: Mapping[str, int]) -> str:
    return listing([f"{label!r} ({count:,})" for label, count in Counter(counts).most_common()])


def _meaning(label: str) -> str | Decimal:
    """What is left of a label without its case, its width and a final full stop; or its number."""
    text = unicodedata.normalize("NFKC", label).casefold().rstrip(".")
    try:  # a float would not tell long serial numbers apart
        return Decimal(text.replace(",", ".")) if is_number(text) else text
    except InvalidOperation:
        return text


def _usual_spellings(counts: Mapping[str, int]) -> dict[str, str]:
    """For each label, the common one of which it is a rare spelling, or else itself."""
    commonest: dict[str | Decimal, str] = {}
    usual = {}
    for label, count in Counter(counts).most_common():
        common = commonest.setdefault(_meaning(label), label)
        usual[label] = common if count < _RARE * counts[common] else label
    return usual


def _counted(column: np.ndarray) -> tuple[dict[str, int], np.ndarray]:
    """The rows of each label, and the place of each row's label among them."""
    labels, places = numbered(column)
    return dict(zip(labels, np.bincount(places).tolist(), strict=True)), places


def rows_where(table: Table, name: str, value: str, notes: Notes) -> Table:
    index, *more = requested_columns(name, table.names, len(table.names), "where")
    if more:
        raise Refusal(Options("where"), f": {name!r} is not a single column")
    (counts, places), where = _counted(table.labels[index]), column_name(table.names, index)
    meant = _meaning(value)
    kept = {label: count for label, count in counts.items() if _meaning(label) == meant}
    if value in kept:
        usual = _usual_spellings(kept)
        kept = {label: count for label, count in kept.items() if value in (label, usual[label])}
    if sum(kept.values()) < 2:
        raise DataError(f"fewer than 2 rows have {value!r} in {where}, which has {_tally(counts)}")
    others = {label: count for label, count in counts.items() if label not in kept}
    passed_over = f"; passed over {_tally(others)}" if others else ""
    notes.append(f"by {where}, kept the rows with {_tally(kept)}{passed_over}")
    return table.take(np.array([label in kept for label in counts])[places])


def _natural(label: str) -> tuple[object, ...]:
    """Numbers by their size, then text with rx2 before rx10, and last the blank label."""
    meaning = _meaning(label)
    if isinstance(meaning, Decimal):
        return 0, meaning, label
    pieces = re.split(r"([0-9]+)", meaning)
    return 1 if label else 2, [Decimal(p) if j % 2 else p for j, p in enumerate(pieces)], label


def _check_count(groups: int, where: str) -> None:
    if groups > MAX_GROUPS:
        fault = f"{where} makes more than the limit of {MAX_GROUPS:,} groups"
        advice = "name a column that tells links apart, or choose some with ", Options("where")
        raise Refusal(f"{fault}; ", advice)


def _split(table: Table, index: int, joined: list[str]) -> dict[str, Table]:
    counts, places = _counted(table.labels[index])
    _check_count(len(counts), column_name(table.names, index))
    usual = _usual_spellings(counts)
    joined += [f"{rare!r} for {common!r}" for rare, common in usual.items() if rare != common]
    order = {label: place for place, label in enumerate(sorted(set(usual.values()), key=_natural))}
    group = np.array([order[usual[label]] for label in counts])[places]
    rows = np.split(np.argsort(group, kind="stable"), np.bincount(group).cumsum()[:-1])
    return dict(zip(order, map(table.take, rows), strict=True))


def groups_of(
    table: Table, by: Sequence[str], notes: Notes
) -> tuple[list[str], dict[tuple[str, ...], Table]]:
    """The columns' names, and each group's rows in the natural order of its labels."""
    lists = (requested_columns(each, table.names, len(table.names), "by") for each in by)
    indices = list(dict.fromkeys(index for columns in lists for index in columns))
    tables: dict[tuple[str, ...], Table] = {(): table}
    for index in indices:
        where, joined = column_name(table.names, index), list[str]()
        finer: dict[tuple[str, ...], Table] = {}
        for labels, rows in tables.items():
            finer |= {(*labels, own): part for own, part in _split(rows, index, joined).items()}
            _check_count(len(finer), where)
        if joined:
            notes.append(f"in {where}, took {listing(list(dict.fromkeys(joined)), 20)}")
        tables = finer
    return [column_keys(table.names, [index])[0] for index in indices], tables


def _is_a_label(name: str, levels: list[str], counts: np.ndarray) -> bool:
    """A measurement, such as an SNR, has numbers of which the highest and lowest are rare."""
    if not 1 < len(levels) <= counts.sum() / _SMALLEST_GROUP:
        return False
    if TIME_NAME.fullmatch(name) or all(map(_TIME_OF_DAY.search, filter(None, levels))):
        return False
    known = sum(not is_missing(level) for level in levels)
    of_numbers = counts[[is_number(level) for level in levels]]
    if LABEL_NAME.fullmatch(name) or 2 * len(of_numbers) <= known:
        return True
    return bool(of_numbers.min() >= max(_RARE * of_numbers.mean(), _SMALLEST_GROUP))


def pooled_labels(readings: Readings, rows: np.ndarray | slice) -> dict[str, np.ndarray]:
    """The group of each of these rows, by each column that was left out and holds labels."""
    columns = {name: numbered(labels[rows]) for name, labels in readings.labels.items()}
    return {
        name: group
        for name, (levels, group) in columns.items()
        if _is_a_label(name, levels, np.bincount(group))
    }


def groups_in(name: str, labels: np.ndarray, values: Floats) -> Finding:
    """The warning that they differ, with the largest first."""
    counts, group = _counted(labels)
    in_turn = np.split(values[np.argsort(group)], np.cumsum(list(counts.values()))[:-1])
    groups = sorted(zip(counts, in_turn, strict=True), key=lambda each: -len(each[1]))
    listed = [
        f"{label or 'blank'} with {len(own):,} of the rows and a median of {np.median(own):.4g}"
        for label, own in groups
    ]
    seen = {"column": name, "groups": listed}
    if len(set(_usual_spellings(counts).values())) == 1:  # as 1.1 and 1.10, which no option parts
        return Finding("spellings", seen)
    return Finding("groups", seen, mend=Options(by=name, where=f"{name}={groups[0][0]}"))
