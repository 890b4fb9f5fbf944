"""Turn what users pass into a checked (n, k) array."""

from enum import Enum, auto
from itertools import pairwise
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from mnk.errors import DataError, listing
from mnk.limits import check_size
from mnk.types import Flags, Floats, Kind
from mnk.wording import Message, Options, Refusal

KINDS: tuple[Kind, ...] = get_args(Kind)


class Fault(Enum):
    """Why a row is outside the support."""

    GAP = auto()
    NEGATIVE = auto()
    ZERO = auto()
    TIE = auto()
    DISORDER = auto()


_FAULTS: dict[Fault, Message] = {
    Fault.GAP: "a missing or infinite value",
    Fault.NEGATIVE: "a negative value",
    Fault.ZERO: "a zero, which has no logarithm",
    Fault.TIE: "a tie between neighbouring columns, which means a branch power of zero",
    Fault.DISORDER: (
        "decreasing values, although cumulative envelopes increase along a row (for one column per"
        " branch, use ",
        Options(kind="amplitudes"),
        ", ",
        Options(kind="powers"),
        " or ",
        Options(kind="db"),
        ")",
    ),
}
FOR_DECIBELS = ("for decibels, use ", Options(kind="db"))


def check_kind(kind: str) -> None:
    if kind not in KINDS:
        raise DataError(f"kind must be one of {', '.join(KINDS)}, not {kind!r}")


def as_floats(data: ArrayLike, name: str = "the data") -> Floats:
    """Real numbers as float64, with NaN for gaps. May share memory with `data`."""
    try:
        array = np.asarray(data)
        if array.dtype == object and hasattr(data, "isna"):  # pandas.NA has no float value
            array = np.where(np.asarray(data.isna()), np.nan, array)
        if array.dtype.kind in "cbmM":
            hint = "; take the modulus of complex coefficients" if array.dtype.kind == "c" else ""
            raise TypeError(f"found {array.dtype}{hint}")
        array = array.astype(np.float64, copy=False)
    except (TypeError, ValueError, OverflowError) as error:
        raise DataError(f"{name} must be a rectangular array of real numbers: {error}") from None
    return np.where(data.mask, np.nan, array) if isinstance(data, np.ma.MaskedArray) else array


def row_faults(values: Floats, kind: Kind) -> dict[Fault, Flags]:
    """For each reason to be outside the support, the rows that have it. Empty if none has any."""
    if kind == "db":
        gaps = ~np.isfinite(values).all(axis=1)
        return {Fault.GAP: gaps} if gaps.any() else {}
    ordered = kind != "cumulative" or all((b > a).all() for a, b in pairwise(values.T))
    if not values.size or (ordered and values.min() > 0 and values.max() < np.inf):
        return {}
    cells = {Fault.GAP: ~np.isfinite(values), Fault.NEGATIVE: values < 0, Fault.ZERO: values == 0}
    if kind == "cumulative":
        cells[Fault.DISORDER] = values[:, 1:] < values[:, :-1]
        cells[Fault.TIE] = values[:, 1:] == values[:, :-1]
    faults = {}
    unexplained = np.ones(len(values), dtype=bool)
    for fault, found in cells.items():
        rows = found.any(axis=1) & unexplained
        if rows.any():
            faults[fault] = rows
            unexplained &= ~rows
    return faults


def describe_faults(
    faults: dict[Fault, Flags],
    labels: np.ndarray,
    noun: str,
    on_negatives: Message = (FOR_DECIBELS, "; for I and Q, give the modulus"),
) -> Message:
    parts: list[Message] = []
    for fault, rows in faults.items():
        which = listing(labels[rows].tolist())
        subject = f"{noun} {which} has " if rows.sum() == 1 else f"{noun}s {which} have "
        advice = (" (", on_negatives, ")") if fault == Fault.NEGATIVE else ""
        parts += ["; ", subject, _FAULTS[fault], advice]
    return tuple(parts[1:])


def checked_sample(data: ArrayLike, kind: Kind, min_rows: int = 2) -> Floats:
    """`data` as an (n, k) array in the support. A 1-D input is one branch."""
    check_kind(kind)
    if isinstance(data, np.ndarray) and data.ndim in (1, 2):
        check_size(len(data), data.shape[1] if data.ndim == 2 else 1)  # before any copy
    for name in map(str, getattr(data, "columns", ())):
        if name.startswith("Unnamed: "):
            raise DataError(f"the column {name!r} is a saved index; read it with index_col=0")
    values = as_floats(data)
    if values.ndim == 1:
        values = values[:, None]
    if values.ndim != 2 or len(values) < min_rows or values.shape[1] < 1:
        raise DataError(
            f"the data must have {min_rows} or more rows and one column per branch, "
            f"not shape {values.shape}"
        )
    check_size(*values.shape)
    if faults := row_faults(values, kind):
        raise Refusal(
            describe_faults(faults, np.arange(len(values)), "row"), " (rows count from 0)"
        )
    return values
