"""Measure how often the tests reject one population."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.replication.simulation.rejections import rejection_rates

population: str = snakemake.wildcards.population
n = int(snakemake.wildcards.n)
write_csv(
    Path(snakemake.output[0]),
    rejection_rates(population, snakemake.params.law, n, **snakemake.params.study),
)
