"""Collect the experiments behind the findings."""

from pathlib import Path

from mnk.files.plain import read_csv, write_csv
from mnk.replication.simulation.causes import COLUMNS


def main(experiments: list[Path], out: Path) -> None:
    write_csv(out, [row for path in experiments for row in read_csv(path)], COLUMNS)
