"""Draw one performance figure."""

from pathlib import Path

from mnk.io.tidy import read_tidy
from mnk.pipeline.step import run
from mnk.plots.simulation import plot_performance


def main(metrics: list[Path], j: int, out: list[Path]) -> None:
    plot_performance(read_tidy(*metrics), f"m{j}", out)


if __name__ == "__main__":
    run(main)
