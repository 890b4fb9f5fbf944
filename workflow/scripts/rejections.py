"""Measure how often the tests reject one population."""

from pathlib import Path
from typing import Any

from mnk.files.plain import write_csv
from mnk.replication.simulation.rejections import rejection_rates


def main(
    population: str, law: dict[str, Any], n: int, trials: int, resamples: int, seed: int, out: Path
) -> None:
    write_csv(out, rejection_rates(population, law, n, trials, resamples, seed))
