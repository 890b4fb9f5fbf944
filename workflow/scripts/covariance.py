"""Put the limiting covariances beside the simulated ones."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import read_csv, write_csv
from mnk.replication.simulation.covariance import covariance_table
from mnk.replication.simulation.shards import Design

design: Design = snakemake.params.design
metrics = read_csv(Path(snakemake.input[0]))
write_csv(Path(snakemake.output[0]), covariance_table(design, snakemake.wildcards.track, metrics))
