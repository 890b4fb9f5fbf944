"""Time the estimators."""

from pathlib import Path
from typing import Any

from mnk.io.files import write_csv
from mnk.study.shards import Design
from mnk.study.timing import time_estimators


def main(design: Design, timing: dict[str, Any], out: Path) -> None:
    write_csv(out, time_estimators(design, sorted(timing["sample_sizes"]), timing["repetitions"]))
