"""Draw what the CFE's pole does to its accuracy and its tests."""

from pathlib import Path

from mnk.plots.pole import plot_pole
from mnk.storage.tidy import read_tidy


def main(experiments: Path, out: list[Path]) -> None:
    plot_pole(read_tidy(experiments), out)
