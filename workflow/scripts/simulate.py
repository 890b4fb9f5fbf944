"""Simulate one shard."""

from pathlib import Path

from mnk_job import snakemake

from mnk.replication.simulation.shards import Design, save_shard, simulate

design: Design = snakemake.params.design
start, stop = int(snakemake.wildcards.start), int(snakemake.wildcards.stop)
save_shard(Path(snakemake.output[0]), design, start, simulate(design, start, stop))
