"""Collect the experiments behind the findings."""

from pathlib import Path

from mnk.simulation.causes import COLUMNS
from mnk.storage.files import read_csv, write_csv


def main(experiments: list[Path], out: Path) -> None:
    write_csv(out, [row for path in experiments for row in read_csv(path)], COLUMNS)
