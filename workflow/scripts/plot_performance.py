"""Draw one performance figure."""

from pathlib import Path

from mnk.io.tidy import read_tidy
from mnk.plots.simulation import plot_performance


def main(metrics: list[Path], j: int, out: list[Path]) -> None:
    plot_performance(read_tidy(*metrics), f"m{j}", out)
