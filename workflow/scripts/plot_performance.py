"""Draw one performance figure."""

from mnk_job import paths, snakemake

from mnk.files.tidy import read_tidy
from mnk.replication.figures.simulation import plot_performance

metrics = read_tidy(*paths(snakemake.input))
plot_performance(metrics, f"m{snakemake.wildcards.j}", paths(snakemake.output))
