"""Draw one performance figure."""

from pathlib import Path

from mnk.files.tidy import read_tidy
from mnk.replication.figures.simulation import plot_performance


def main(metrics: list[Path], j: int, out: list[Path]) -> None:
    plot_performance(read_tidy(*metrics), f"m{j}", out)
