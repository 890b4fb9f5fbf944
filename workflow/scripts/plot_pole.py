"""Draw what the CFE's pole does to its accuracy and its tests."""

from pathlib import Path

from mnk.files.tidy import read_tidy
from mnk.replication.figures.pole import plot_pole


def main(experiments: Path, out: list[Path]) -> None:
    plot_pole(read_tidy(experiments), out)
