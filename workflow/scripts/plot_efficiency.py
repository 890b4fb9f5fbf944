"""Draw the paper's central claim."""

from mnk_job import paths, snakemake

from mnk.files.tidy import read_tidy
from mnk.replication.figures.simulation import plot_efficiency

plot_efficiency(read_tidy(*paths(snakemake.input)), paths(snakemake.output))
