"""Draw the figure of one simulation study beyond the paper."""

from mnk_job import paths, snakemake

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

plot = PLOTS[snakemake.params.study]
plot(read_tidy(*paths(snakemake.input)), paths(snakemake.output))
