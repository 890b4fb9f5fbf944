"""Other spellings of a channel: I and Q, complex values, and decibels without their sign."""

import re
import shlex
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from mnk.errors import DataError, listing
from mnk.files.readings import Doubt, Readings, spelled
from mnk.files.request import Request
from mnk.types import Kind
from mnk.wording import Dialect, Notice, counted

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
_USUAL_SPREAD = (0.3, 20)  # the standard deviation of fading, in decibels


def _named_parts(readings: Readings) -> list[int]:
    """The columns in pairs, if their names say that they are real and imaginary parts."""
    real, imaginary = (
        [j for j, name in enumerate(readings.columns) if part.search(name)]
        for part in (_REAL, _IMAGINARY)
    )
    if len(real) != len(imaginary) or sorted(real + imaginary) != list(range(len(readings.keys))):
        return []
    return [j for pair in zip(real, imaginary, strict=True) for j in pair]


def _iq_flags(readings: Readings) -> str:
    """With the columns in the right order, if neighbours do not belong together."""
    order = _named_parts(readings)
    if all(j // 2 == place // 2 for place, j in enumerate(order)):
        return "--iq"
    return f"--iq --columns {shlex.quote(','.join(readings.keys[j] for j in order))}"


def _joined(items: list[str], between: str) -> list[str]:
    return [between.join(pair) for pair in zip(items[::2], items[1::2], strict=True)]


def paired(readings: Readings, are_chosen: bool, notes: list[str]) -> Readings:
    """Neighbouring columns as real and imaginary parts."""
    values, columns = readings.values, readings.columns
    if np.iscomplexobj(values):  # as an array is by now
        return readings
    if len(columns) % 2:
        raise DataError(
            f"--iq needs columns in pairs, and there are {len(columns)}: {listing(columns)};"
            " choose them with --columns"
        )
    if (flags := _iq_flags(readings)) != "--iq":
        doubt = f"by their names, neighbouring columns do not belong together; use {flags}"
        if not are_chosen:
            raise DataError(f"{doubt} (--columns can also insist on their present order)")
        readings = readings._replace(notices=[*readings.notices, Doubt(doubt)])
    pairs = listing(_joined(columns, " and "), 20)
    notes.append(f"took these columns for the real and imaginary parts of a branch: {pairs}")
    return readings._replace(
        values=np.ascontiguousarray(values, dtype=float).view(complex),
        columns=_joined(columns, "+"),
        keys=_joined(list(readings.keys), ","),
    )


def _modulus(values: np.ndarray, kind: Kind) -> np.ndarray:
    return np.abs(values.astype(complex)) ** (2 if kind == "powers" else 1)


def as_real(readings: Readings, request: Request, notes: list[str]) -> tuple[Readings, Kind]:
    values, is_complex = readings.values, np.iscomplexobj(readings.values)
    kind: Kind = request.kind or ("amplitudes" if is_complex else "cumulative")
    if is_complex:
        if kind not in ("amplitudes", "powers"):
            raise DataError(
                f"holds complex coefficients, which are not of --kind {kind}; leave that option out"
            )
        values = _modulus(values, kind)
    values = values.astype(float, copy=False)
    if request.negate:
        if kind != "db":
            raise DataError("--negate changes the sign of decibels, and needs --kind db")
        notes.append("changed the sign of the readings")
        values = 0 - values
    return readings._replace(values=values), kind


def as_in_the_file(value: float, read: np.ndarray, kind: Kind, negated: bool) -> float:
    """What --missing calls a value that was fitted; for a complex one, its larger part."""
    if np.iscomplexobj(read):
        found = read.flat[np.nanargmin(np.abs(_modulus(read, kind) - value))]
        return float(max(found.real, found.imag, key=abs))
    return 0 - value if negated else value


@dataclass
class OnNegatives(Dialect):
    readings: Readings

    def on_negatives(self) -> str:
        return _advice_on_negatives(self.readings)


def _advice_on_negatives(readings: Readings) -> str:
    """Negative values can be decibels, I and Q, or a marker."""
    values = readings.values[np.isfinite(readings.values)]
    negative = values[values < 0]
    decibels = "for decibels, use --kind db"
    parts = f"for real and imaginary parts, use {_iq_flags(readings)}"
    if _named_parts(readings):
        return parts
    if negative.min() == negative.max():
        marker = f"--missing={spelled(negative[0])}"
        return f"if it marks a missing reading, use {marker}; {decibels}"
    if len(readings.columns) % 2 or readings.antennas or not 0.2 < np.mean(values < 0) < 0.8:
        return decibels
    return f"{decibels}; {parts}" if _USUAL_SPREAD[0] < values.std() < _USUAL_SPREAD[1] else parts


@dataclass(frozen=True)
class NamedLikeDecibels(Notice):
    column: str

    def words(self, say: Dialect) -> str:
        return f"{self.column} seems to be in decibels; if it is, use {say.option('kind', 'db')}"


@dataclass(frozen=True)
class LikeParts(Notice):
    flags: str

    def words(self, say: Dialect) -> str:
        return (
            "the columns seem to be real and imaginary parts, but each is fitted as a branch; if"
            f" they are, use {self.flags}"
        )


@dataclass(frozen=True)
class TooStrong(Notice):
    columns: tuple[str, ...]
    weakest: float

    def words(self, say: Dialect) -> str:
        return (
            f"the readings of {counted('column', 'columns', self.columns)} are all"
            f" +{self.weakest:g} dB or more, far above any received power in dBm; if they have lost"
            f" their minus sign, fades are taken for peaks, so change it{say.aside('negate')}"
        )


def _too_strong(readings: Readings) -> Iterator[Notice]:
    weakest = {
        name: column.min()
        for name, column in zip(readings.columns, readings.values.T, strict=True)
        if _RECEIVED_POWER.search(name) and not _MICROVOLTS.search(name)
        if column.min() > _LEAST_UNSIGNED and column.mean() > _MEAN_UNSIGNED
    }
    if weakest:
        yield TooStrong(tuple(weakest), min(weakest.values()))


def misspellings(readings: Readings, kind: Kind) -> Iterator[Notice]:
    """What the names of real columns say against the way in which they are fitted."""
    if kind == "db":
        yield from _too_strong(readings)
    elif named := next(filter(_DECIBELS.search, readings.columns), None):
        yield NamedLikeDecibels(named)
    if _named_parts(readings):
        yield LikeParts(f"{_iq_flags(readings)} --kind amplitudes")
