"""Draw one performance figure."""

from pathlib import Path

from mnk.plots.simulation import plot_performance
from mnk.storage.tidy import read_tidy


def main(metrics: list[Path], j: int, out: list[Path]) -> None:
    plot_performance(read_tidy(*metrics), f"m{j}", out)
