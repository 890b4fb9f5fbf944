"""Touchstone files, which network analysers write, in versions 1 and 2 of IBIS's specification.

A record is a frequency and then a pair of numbers for each parameter. It may span several lines.
"""

import math
import re
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np

from mnk.errors import DataError, listing
from mnk.files.request import Request
from mnk.files.tabular.numbers import parse_column
from mnk.files.tabular.text import Line
from mnk.types import Floats
from mnk.wording import Notes, Options, Refusal

_FORMS = {
    "ri": "real and imaginary parts",
    "ma": "magnitudes and angles",
    "db": "decibels and angles",
}
_OPTION = r"[kmg]?hz|[syzhg]|ri|ma|db|r(\s+\d\S*)+"
_OPTION_LINE = re.compile(rf"#\s*(({_OPTION})(\s+|$))*")
_SUFFIX = re.compile(r"\.[syzhg]\d+p")
_KEYWORD = re.compile(r"\[(.*)\]\s*(.*)")
_NOISE_WIDTH = 5


class Sweep(NamedTuple):
    form: str  # a key of _FORMS
    parameters: list[str]  # such as S21, one for each pair
    header: list[Line]  # the comment that names the columns, if there is one
    records: list[Line]


def _statements(lines: list[str]) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(lines, start=1):
        if statement := line.partition("!")[0].strip():
            yield number, statement.lower()


def is_touchstone(lines: list[str], suffix: str) -> bool:
    """A table's own comment may be "# MHz dB", so without the suffix the line must say more."""
    _, first = next(_statements(lines), (0, ""))
    if _SUFFIX.fullmatch(suffix) or re.match(r"\[version\]\s*2\.", first):
        return True
    has_parameter_or_resistance = re.search(r"\b[sr]\b", first) and len(first.split()) > 3
    is_commented = lines[0].startswith("!")
    return bool(_OPTION_LINE.fullmatch(first) and (has_parameter_or_resistance or is_commented))


def _parameters(letter: str, ports: int, keywords: dict[str, str]) -> list[str]:
    pairs = [(i, j) for i in range(1, ports + 1) for j in range(1, ports + 1)]
    if keywords.get("matrix format") == "lower":
        pairs = [(i, j) for i, j in pairs if j <= i]
    elif keywords.get("matrix format") == "upper":
        pairs = [(i, j) for i, j in pairs if j >= i]
    elif ports == 2 and keywords.get("two-port data order") != "12_21":
        pairs = [(j, i) for i, j in pairs]
    return [f"{letter}{i}{'_' * (ports > 9)}{j}" for i, j in pairs]


def _ports(data: list[Line], keywords: dict[str, str]) -> int:
    """In version 1, only a record's first line has an odd number of fields."""
    width = len(data[0][1])
    for _, fields in islice(data, 1, None):
        if len(fields) % 2:
            break
        width += len(fields)
    stated = keywords.get("number of ports")
    ports = int(stated) if stated and stated.isdecimal() else math.isqrt(width // 2)
    is_right = ports**2 < sum(len(row) for _, row in data) if stated else width == 1 + 2 * ports**2
    if not (ports and is_right):
        raise DataError(
            f"line {data[0][0]}: Touchstone has a frequency and then two numbers for each pair of"
            " ports, and this record does not; correct it"
        )
    return ports


def _records(data: list[Line], width: int, is_version_1: bool, notes: Notes) -> list[Line]:
    records: list[Line] = []
    for number, fields in data:
        if is_version_1 and (width, len(fields)) == (9, _NOISE_WIDTH) and records:
            frequency, last = parse_column([fields[0], records[-1][1][0]], ".").real
            if frequency <= last:
                notes.append(f"passed over the noise data, from line {number} on")
                break
        if not records or len(records[-1][1]) >= width or (is_version_1 and len(fields) % 2):
            records.append((number, []))
        records[-1][1].extend(fields)
    faulty = [record for record in records if len(record[1]) != width]
    if 2 * len(faulty) >= len(records):  # a few are bad rows, as in any table
        number, fields = faulty[0]
        raise DataError(f"line {number} begins a record of {len(fields)} numbers, not {width}")
    return records


def read_sweep(lines: list[str], skip: int, notes: Notes) -> Sweep:
    options, keywords, data = None, dict[str, str](), list[Line]()
    for number, statement in _statements(lines):
        if keyword := _KEYWORD.fullmatch(statement):
            if data:  # [Noise Data] or [End]
                break
            keywords[keyword[1]] = keyword[2]
        elif statement.startswith("#"):
            if options is None and not _OPTION_LINE.fullmatch(statement):
                raise DataError(f"line {number} is no option line of Touchstone; correct it")
            options = statement[1:].split() if options is None else options  # the first counts
        elif "network data" in keywords or not keywords:
            data.append((number, statement.split()))
    if not data:
        raise DataError("holds no network data")
    form = next((word for word in options or () if word in _FORMS), "ma")
    letter = next((word for word in options or () if word in set("syzhg")), "s").upper()
    parameters = _parameters(letter, _ports(data, keywords), keywords)
    notes.append(f"read as Touchstone, with {listing(parameters, 16)} as {_FORMS[form]}")
    width = 1 + 2 * len(parameters)
    above = enumerate(lines[skip : data[0][0] - 1], start=skip + 1)
    comments = [(number, line[1:].split()) for number, line in above if line.startswith("!")]
    header = [comment for comment in comments[-1:] if len(comment[1]) == width]
    return Sweep(form, parameters, header, _records(data, width, not keywords, notes))


def check_choice(sweep: Sweep, columns: list[int], request: Request) -> None:
    """Column 0 is the frequency, and 1 and 2 are the first pair."""
    whole_pairs = [j for first in columns[::2] if first % 2 for j in (first, first + 1)]
    own_kinds = ["db"] if sweep.form == "db" else ["cumulative", "amplitudes"]
    is_magnitude = all(j % 2 for j in columns) and (request.kind or "cumulative") in own_kinds
    if request.iq:
        if columns == whole_pairs or (
            sweep.form == "ri" and sorted(columns) == sorted(whole_pairs)
        ):
            return
    elif request.columns and (is_magnitude or sweep.form == "ri"):
        return
    transmission = next((j for j, name in enumerate(sweep.parameters) if name[1:] == "21"), 0)
    pair = (columns[0] - 1) // 2 if request.columns and columns[0] else transmission
    options = Options(columns=[2 * pair + 2, 2 * pair + 3], iq=True)
    if request.kind not in (None, "amplitudes", "powers"):
        options["kind"] = "amplitudes"
    holds = f"its columns hold {listing(sweep.parameters, 16)} as {_FORMS[sweep.form]}"
    advice = f"for {sweep.parameters[pair]}, use ", options
    raise Refusal(f"is a Touchstone file: after the frequency, {holds}; ", advice)


def as_parts(pairs: Floats, form: str) -> Floats:
    """Neighbouring columns of a magnitude and an angle, as real and imaginary parts."""
    with np.errstate(over="ignore", invalid="ignore"):  # such a value is then reported as infinite
        magnitude = 10 ** (pairs[:, ::2] / 20) if form == "db" else pairs[:, ::2]
        coefficients = magnitude * np.exp(1j * np.radians(pairs[:, 1::2].real))
    return np.ascontiguousarray(coefficients).view(float)
