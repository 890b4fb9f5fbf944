"""Draw one timing figure."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.tidy import read_tidy
from mnk.replication.figures.simulation import plot_timing

times = read_tidy(Path(snakemake.input[0]))
plot_timing(times, snakemake.wildcards.track, paths(snakemake.output))
