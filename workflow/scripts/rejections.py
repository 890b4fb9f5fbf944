"""Measure how often the tests reject one population."""

from pathlib import Path
from typing import Any

from mnk.simulation.rejections import rejection_rates
from mnk.storage.files import write_csv


def main(
    population: str, law: dict[str, Any], n: int, trials: int, resamples: int, seed: int, out: Path
) -> None:
    write_csv(out, rejection_rates(population, law, n, trials, resamples, seed))
