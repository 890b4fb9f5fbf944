"""Draw what the CFE's pole does to its accuracy and its tests."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.tidy import read_tidy
from mnk.replication.figures.pole import plot_pole

plot_pole(read_tidy(Path(snakemake.input[0])), paths(snakemake.output))
