"""Draw one timing figure."""

from pathlib import Path

from mnk.plots.simulation import plot_timing
from mnk.storage.tidy import read_tidy


def main(timing: Path, track: str, out: list[Path]) -> None:
    plot_timing(read_tidy(timing), track, out)
