"""Refit one case's replicates in other units."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.plain import write_csv
from mnk.replication.simulation.shards import Design, load_replicates
from mnk.replication.simulation.unit_sweep import unit_sweeps

design: Design = snakemake.params.design
summary = load_replicates(paths(snakemake.input.shards), design, snakemake.params.replications)
write_csv(Path(snakemake.output[0]), unit_sweeps(design, summary, snakemake.params.powers))
