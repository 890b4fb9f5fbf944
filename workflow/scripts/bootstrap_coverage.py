"""Measure the coverage of the MLE's bootstrap interval."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.plain import write_csv
from mnk.replication.simulation.coverage import bootstrap_coverage
from mnk.replication.simulation.shards import Design, load_replicates

design: Design = snakemake.params.design
study: dict[str, int] = snakemake.params.study
replicates = load_replicates(paths(snakemake.input.shards), design, study["trials"])
write_csv(Path(snakemake.output[0]), bootstrap_coverage(design, replicates, study["resamples"]))
