"""What the paper published. These values are compared against, or labelled as inputs."""

import csv
import re
from pathlib import Path
from typing import Any, NamedTuple

from mnk.errors import DataError

CASES: dict[str, dict[str, Any]] = {
    "C1": {"m": [1.5, 3.0], "omega": 1.0},
    "C2": {"m": [3.0, 6.0, 9.0], "omega": 2.0},
    "C3": {"m": [0.51, 1.0], "omega": 1.5},
}
REGULAR_CASES = ("C1", "C2")
SAMPLE_SIZES = (50, 100, 500, 1000, 10_000)
COVARIANCE_N = 10_000
REPLICATIONS = 100_000
TIMED_RANGE = (100, 100_000)
TIMED_REPETITIONS = 10
BOOTSTRAP = 1999
CELLS = ("URAlabnLoS_sc24", "ULAlabLoS_sc59")
_COLUMNS = ["table", "estimator", "kind", "quantity", "value"]


class Key(NamedTuple):
    table: str
    estimator: str
    kind: str
    quantity: str

    @property
    def case(self) -> str:
        """That of a covariance table."""
        return self.table.removeprefix("cov_").rpartition("_")[0]


Published = dict[Key, str]  # values as printed, so that their digits are known


def half_unit(printed: str) -> float:
    """The most that rounding to the printed digits can have moved a number."""
    return 0.5 * 10.0 ** -len(printed.partition(".")[2])


def read_published(path: Path) -> Published:
    with path.open(newline="", encoding="utf-8-sig") as stream:
        header, *rows = [*csv.reader(stream)] or [[]]
    if header != _COLUMNS:
        raise DataError(f"{path} must have the columns {','.join(_COLUMNS)}")
    numbers: Published = {}
    for line, row in enumerate(rows, start=2):
        if not row:
            continue
        if len(row) != 5 or not re.fullmatch(r"-?\d+(\.\d+)?", row[4]):
            raise DataError(f"{path}, line {line}: expected four names and a decimal number")
        if (key := Key(*row[:4])) in numbers:
            raise DataError(f"{path}, line {line}: {'/'.join(key)} appears twice")
        numbers[key] = row[4]
    return numbers
