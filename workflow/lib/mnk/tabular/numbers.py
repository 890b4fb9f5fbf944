"""Numbers as they are written in different locales."""

import math
import re
from collections.abc import Iterable, Sequence

import numpy as np

from mnk.model.errors import DataError
from mnk.model.types import Floats

ONE_COLUMN = "\x1f"  # a delimiter that no file holds
_MISSING = {
    *("", "na", "n/a", "n.a.", "nan", "null", "none", "<na>", "-", "–", "—", "--", ".", "?"),
    *("inf", "+inf", "-inf", "infinity", "#n/a", "#nv"),
}
_SPREADSHEET_ERROR = re.compile(r"#[\w/¡¿]+[!?]|#{3,12}")


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"(?:[1-9]\d{{0,2}}(?:[{grouping} \u00a0\u202f'’]\d{{3}})+|\d+)"
    return re.compile(rf"[-+−]?(?:{whole}(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eEdD][-+−]?\d+)?")


_NUMBER = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_TO_PYTHON = {
    mark: str.maketrans(f"{mark}−dD", ".-ee", f"{grouping} \u00a0\u202f'’")
    for mark, grouping in [(".", ","), (",", ".")]
}


def _narrow(cell: str) -> str:
    """East Asian keyboards type digits and punctuation at full width."""
    return cell if cell.isascii() else cell.translate(_FULL_WIDTH)


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING or bool(_SPREADSHEET_ERROR.fullmatch(cell))


def is_number(cell: str) -> bool:
    return any(pattern.fullmatch(_narrow(cell)) for pattern in _NUMBER.values())


def is_text(cell: str) -> bool:
    return not is_number(cell) and not is_missing(cell)


def decimal_mark(cells: Iterable[tuple[int, str]], delimiter: str) -> str:
    """The mark that the (line, cell) pairs show, or that is usual with this delimiter."""
    votes, doubtful, has_hundreds = {".": 0, ",": 0}, None, False
    for line, cell in cells:
        fits = [mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell)]
        if len(fits) == 1:
            votes[fits[0]] += 1
        elif fits and (mark := re.search("[.,]", cell)):
            doubtful = doubtful or (line, cell, mark[0])
        elif fits:
            has_hundreds |= len(cell) == 3  # 845 beside 1.602 suggests thousands
    if any(votes.values()) or not doubtful:
        return max(votes, key=lambda mark: votes[mark])
    line, cell, seen = doubtful
    usual = "," if delimiter in (";", ONE_COLUMN) else "."
    if seen == usual and (not has_hundreds or delimiter in (",", "")):
        return usual
    raise DataError(
        f"line {line}: the '{seen}' in {cell} could mark decimals or thousands; "
        "pass --decimal , or --decimal ."
    )


def parse_column(cells: Sequence[str], lines: Sequence[int], mark: str, noun: str) -> Floats:
    """Values, with NaN for a missing one."""
    joined = "\n".join(cells)
    if "_" not in joined and (mark == "." or "." not in joined):
        try:
            plain = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
            return np.fromiter(map(float, plain), float, len(cells))
        except ValueError:
            pass  # some cell needs the slow, thorough reading
    values = np.empty(len(cells))
    for index, cell in enumerate(_narrow(cell.strip()) for cell in cells):
        if _NUMBER[mark].fullmatch(cell):
            values[index] = float(cell.translate(_TO_PYTHON[mark]))
        elif is_missing(cell):
            values[index] = math.nan
        elif is_number(cell):
            raise DataError(
                f"{noun} {lines[index]}: {cell} does not use the decimal mark '{mark}'; "
                "correct it, or set --decimal"
            )
        else:
            raise DataError(
                f"{noun} {lines[index]}: {cell[:40]!r} is not a number; correct or delete it "
                "(or pass --skip for a title, --header for names, --columns to leave it out)"
            )
    return values
