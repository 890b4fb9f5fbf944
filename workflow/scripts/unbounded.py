"""Fit a case's replicates again without the bound on m1."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.plain import write_csv
from mnk.replication.simulation.causes import COLUMNS, without_the_bound
from mnk.replication.simulation.shards import Design, load_replicates

design: Design = snakemake.params.design
summary = load_replicates(paths(snakemake.input.shards), design, snakemake.params.replications)
write_csv(Path(snakemake.output[0]), without_the_bound(design, summary), COLUMNS)
