"""Draw one timing figure."""

from pathlib import Path

from mnk.io.tidy import read_tidy
from mnk.plots.simulation import plot_timing


def main(timing: Path, track: str, out: list[Path]) -> None:
    plot_timing(read_tidy(timing), track, out)
