"""Other spellings of a channel: I and Q, complex values, and decibels without their sign."""

import re
from collections.abc import Iterator

import numpy as np

from mnk.errors import listing
from mnk.files.readings import Readings
from mnk.files.request import Request
from mnk.findings import Finding
from mnk.model.validation import FOR_DECIBELS
from mnk.types import Kind
from mnk.wording import Message, Notes, Options, Refusal

_DECIBELS = re.compile(r"(?<![a-z])db[mw]?(?![a-z])", re.IGNORECASE)
_REAL = re.compile(r"(?<![a-z])(re|real|i)(?![a-z])", re.IGNORECASE)
_IMAGINARY = re.compile(r"(?<![a-z])(im|imag|imaginary|q)(?![a-z])", re.IGNORECASE)
_RECEIVED_POWER = re.compile(
    r"rssi|rsrp|rscp|(?<![a-z])rss(?![a-z])|rx[\W_]?(power|pwr|lev)|signal[\W_]?(strength|level)",
    re.IGNORECASE,
)
_MICROVOLTS = re.compile(r"db[uµμ]", re.IGNORECASE)
# No antenna receives +20 dBm, but chips that count from their noise floor often report about 40.
_LEAST_UNSIGNED, _MEAN_UNSIGNED = 20, 45


def _named_parts(readings: Readings) -> list[int]:
    """The columns in pairs, if their names say that they are real and imaginary parts."""
    real, imaginary = (
        [j for j, name in enumerate(readings.columns) if part.search(name)]
        for part in (_REAL, _IMAGINARY)
    )
    if len(real) != len(imaginary) or sorted(real + imaginary) != list(range(len(readings.keys))):
        return []
    return [j for pair in zip(real, imaginary, strict=True) for j in pair]


def _pairing(readings: Readings) -> Options:
    """With the columns in the right order, if neighbours do not belong together."""
    order = _named_parts(readings)
    if all(j // 2 == place // 2 for place, j in enumerate(order)):
        return Options("iq")
    return Options("iq", columns=[readings.keys[j] for j in order])


def _joined(items: list[str], between: str) -> list[str]:
    return [between.join(pair) for pair in zip(items[::2], items[1::2], strict=True)]


def paired(readings: Readings, are_chosen: bool, notes: Notes) -> Readings:
    """Neighbouring columns as real and imaginary parts."""
    values, columns = readings.values, readings.columns
    if np.iscomplexobj(values):  # as an array is by now
        return readings
    if len(columns) % 2:
        fault = f"parts come in pairs, and there are {len(columns)} columns: {listing(columns)}"
        raise Refusal(f"real and imaginary {fault}; choose them with ", Options("columns"))
    if "columns" in (pairing := _pairing(readings)):
        if not are_chosen:
            fault = "by their names, neighbouring columns do not belong together"
            raise Refusal(f"{fault}; use ", pairing, " (or list them in their present order)")
        readings = readings._replace(doubts=[*readings.doubts, Finding("parts", mend=pairing)])
    pairs = listing(_joined(columns, " and "), 20)
    notes.append(f"took these columns for the real and imaginary parts of a branch: {pairs}")
    return readings._replace(
        values=np.ascontiguousarray(values, dtype=float).view(complex),
        columns=_joined(columns, "+"),
        keys=_joined(list(readings.keys), ","),
    )


def _modulus(values: np.ndarray, kind: Kind) -> np.ndarray:
    return np.abs(values.astype(complex)) ** (2 if kind == "powers" else 1)


def as_real(readings: Readings, request: Request, notes: Notes) -> Readings:
    values, is_complex = readings.values, np.iscomplexobj(readings.values)
    kind: Kind = request.kind or ("amplitudes" if is_complex else "cumulative")
    if is_complex:
        if kind not in ("amplitudes", "powers"):
            fault = "holds complex coefficients, which are not of "
            raise Refusal(fault, Options(kind=kind), "; leave that option out")
        values = _modulus(values, kind)
    elif not request.kind and values.shape[1] == 1:  # no order of columns can then show a mistake
        notes.append(("took the values for amplitudes; if they are not, use ", Options("kind")))
    values = values.astype(float, copy=False)
    if request.negate:
        if kind != "db":
            raise Refusal("changing the sign is for decibels, and needs ", Options(kind="db"))
        notes.append("changed the sign of the readings")
        values = 0 - values
    return readings._replace(values=values, kind=kind, as_read=readings.values)


def as_in_the_file(value: float, readings: Readings, negated: bool) -> float:
    """What the file has for a value that was fitted; for a complex one, its larger part."""
    if np.iscomplexobj(read := readings.as_read):
        found = read.flat[np.nanargmin(np.abs(_modulus(read, readings.kind) - value))]
        return float(max(found.real, found.imag, key=abs))
    return 0 - value if negated else value


def advice_on_negatives(readings: Readings) -> Message:
    """Negative values can be decibels, I and Q, or a marker."""
    values = readings.values[np.isfinite(readings.values)]
    negative = values[values < 0]
    parts = "for real and imaginary parts, use ", _pairing(readings)
    if _named_parts(readings):
        return parts
    if negative.min() == negative.max():
        marker = Options(missing=[negative[0]])
        return "if it marks a missing reading, use ", marker, "; ", FOR_DECIBELS
    if len(readings.columns) % 2 or readings.antennas or not 0.2 < np.mean(values < 0) < 0.8:
        return FOR_DECIBELS
    return FOR_DECIBELS, "; ", parts


def misspellings(readings: Readings) -> Iterator[Finding]:
    """What the names of real columns say against the way in which they are taken."""
    if readings.kind == "db":
        too_strong = [
            column.min()
            for name, column in zip(readings.columns, readings.values.T, strict=True)
            if _RECEIVED_POWER.search(name) and not _MICROVOLTS.search(name)
            if column.min() > _LEAST_UNSIGNED and column.mean() > _MEAN_UNSIGNED and np.ptp(column)
        ]
        if too_strong:
            yield Finding("sign", {"weakest": min(too_strong)}, mend=Options("negate"))
    elif named := [name for name in readings.columns if _DECIBELS.search(name)]:
        yield Finding("decibels", {"names": named}, mend=Options(kind="db"))
    if _named_parts(readings):
        yield Finding("parts", mend=Options(**_pairing(readings), kind="amplitudes"))
