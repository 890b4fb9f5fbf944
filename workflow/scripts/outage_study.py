"""Measure both fits' outage for correlated and unequal branches."""

from pathlib import Path

from mnk.simulation.combined import outage_study
from mnk.storage.files import write_csv


def main(trials: int, seed: int, out: Path) -> None:
    write_csv(out, outage_study(trials, seed))
