"""Measure how often the tests reject one scenario."""

from pathlib import Path
from typing import Any

from mnk.io.files import write_csv
from mnk.study.extensions import rejection_rates


def main(
    name: str, scenario: dict[str, Any], n: int, trials: int, resamples: int, seed: int, out: Path
) -> None:
    write_csv(out, rejection_rates(name, scenario, n, trials, resamples, seed))
