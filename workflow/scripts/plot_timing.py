"""Draw one timing figure."""

from pathlib import Path

from mnk.files.tidy import read_tidy
from mnk.replication.figures.simulation import plot_timing


def main(timing: Path, track: str, out: list[Path]) -> None:
    plot_timing(read_tidy(timing), track, out)
