"""Draw the figure of one simulation study beyond the paper."""

from pathlib import Path

from mnk.files.tidy import read_tidy
from mnk.plots.outage import plot_outage_study
from mnk.replication.figures.extensions import (
    plot_accuracy,
    plot_coverage,
    plot_normalised,
    plot_rejections,
    plot_unit_sweep,
)

PLOTS = {
    "accuracy": plot_accuracy,
    "unit": plot_unit_sweep,
    "coverage": plot_coverage,
    "tests": plot_rejections,
    "normalised": plot_normalised,
    "outage": plot_outage_study,
}


def main(tables: list[Path], study: str, out: list[Path]) -> None:
    PLOTS[study](read_tidy(*tables), out)
