"""Time the estimators."""

from pathlib import Path
from typing import Any

from mnk.files.plain import write_csv
from mnk.replication.simulation.shards import Design
from mnk.replication.simulation.timing import time_estimators


def main(design: Design, timing: dict[str, Any], out: Path) -> None:
    write_csv(out, time_estimators(design, sorted(timing["sample_sizes"]), timing["repetitions"]))
