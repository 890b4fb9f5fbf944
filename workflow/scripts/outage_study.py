"""Measure both fits' outage for correlated and unequal branches."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.simulation.combined import outage_study


def main(trials: int, seed: int, out: Path) -> None:
    write_csv(out, outage_study(trials, seed))
