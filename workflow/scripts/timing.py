"""Time the estimators."""

from pathlib import Path
from typing import Any

from mnk.simulation.shards import Design
from mnk.simulation.timing import time_estimators
from mnk.storage.files import write_csv


def main(design: Design, timing: dict[str, Any], out: Path) -> None:
    write_csv(out, time_estimators(design, sorted(timing["sample_sizes"]), timing["repetitions"]))
