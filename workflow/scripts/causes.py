"""Collect the experiments behind the findings."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.plain import read_csv, write_csv
from mnk.replication.simulation.causes import COLUMNS

rows = [row for path in paths(snakemake.input) for row in read_csv(path)]
write_csv(Path(snakemake.output[0]), rows, COLUMNS)
