"""What the paper published. These values are compared against, or labelled as inputs."""

import csv
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from mnk.errors import DataError

CASES: dict[str, dict[str, Any]] = {
    "C1": {"m": [1.5, 3.0], "omega": 1.0},
    "C2": {"m": [3.0, 6.0, 9.0], "omega": 2.0},
    "C3": {"m": [0.51, 1.0], "omega": 1.5},
}
STARTS = ("MME", "CFE")  # the estimator that begins each track
REGULAR_CASES = ("C1", "C2")
SAMPLE_SIZES = (50, 100, 500, 1000, 10_000)
COVARIANCE_N = 10_000
REPLICATIONS = 100_000
TIMED_RANGE = (100, 100_000)
TIMED_REPETITIONS = 10
BOOTSTRAP = 1999
CELLS = NLOS_CELL, LOS_CELL = ("URAlabnLoS_sc24", "ULAlabLoS_sc59")
SCENARIOS = {NLOS_CELL: "URA_lab_nLoS", LOS_CELL: "ULA_lab_LoS"}
QUOTED_FOR_AEE_CFE = {  # in the text of Section 5.2
    NLOS_CELL: {"SD_stat": "0.1475", "CD_stat": "0.0547", "WD_stat": "0.0804",
                "SD_p": "0.749", "CD_p": "0.805", "WD_p": "0.758"},
    LOS_CELL: {"SD_stat": "0.1946", "CD_stat": "0.0832", "WD_stat": "0.1030",
               "SD_p": "0.423", "CD_p": "0.384", "WD_p": "0.436"},
}  # fmt: skip
TABLE_NUMBERS = {
    "sim_cases": "1",
    "cov_C1_MME": "2", "cov_C1_CFE": "3", "cov_C2_MME": "4", "cov_C2_CFE": "5",
    "cov_C3_MME": "6", "cov_C3_CFE": "7",
    f"detail_{NLOS_CELL}": "8", f"detail_{LOS_CELL}": "9",
}  # fmt: skip
FIGURE_NUMBERS = {
    "perf_C1_m1": "1", "perf_C1_m2": "2", "perf_C2_m1": "3", "perf_C2_m2": "4", "perf_C2_m3": "5",
    "perf_C3_m1": "6", "perf_C3_m2": "7", "timing_MME": "8a", "timing_CFE": "8b",
}  # fmt: skip
_DECIMAL = re.compile(r"-?\d+(\.\d+)?")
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


def measured(cell: str, label: str, quantity: str) -> Key:
    return Key(f"detail_{cell}", label, "measured", quantity)


def limit_of(key: Key) -> Key:
    """The theoretical entry that stands beside an entry of a covariance table."""
    label = key.estimator if key.estimator in STARTS else "CRLB"
    return key._replace(estimator=label, kind="theory")


def is_its_case(name: str, cases: Mapping[str, Any]) -> bool:
    """Whether the config's case of that name is the paper's."""
    return {key: cases.get(name, {}).get(key) for key in ("m", "omega")} == CASES.get(name)


def shape_names(case: str) -> list[str]:
    return [f"m{j + 1}" for j in range(len(CASES[case]["m"]))]


def case_title(name: str) -> str:
    """'Case 1' for C1, as in the paper; any other name as it is typed."""
    return f"Case {name[1:] if name[0] == 'C' and name[1:].isdigit() else name}"


def table_title(name: str) -> str:
    return f"Table {TABLE_NUMBERS.get(name, name)}"


def is_its_cell(cell: Mapping[str, Any]) -> bool:
    """Whether a cell has the name and scenario of one of the paper's tables, and no other table."""
    return cell["source"] == f"mamimo:{SCENARIOS.get(cell['name'])}" and "printed" not in cell


def read_published(path: Path) -> Published:
    with path.open(newline="", encoding="utf-8-sig") as stream:
        rows = list(csv.reader(stream))
    if not rows or rows[0] != _COLUMNS:
        raise DataError(f"{path} must have the columns {','.join(_COLUMNS)}")
    numbers: Published = {}
    for line, row in enumerate(rows[1:], start=2):
        if not row:
            continue
        if len(row) != 5 or not _DECIMAL.fullmatch(row[4]):
            raise DataError(f"{path}, line {line}: expected four names and a decimal number")
        if (key := Key(*row[:4])) in numbers:
            raise DataError(f"{path}, line {line}: {'/'.join(key)} appears twice")
        numbers[key] = row[4]
    return numbers
