"""Run one of the experiments behind the findings."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.replication.simulation.causes import COLUMNS, EXPERIMENTS, Run

experiment = EXPERIMENTS[snakemake.wildcards.experiment]
write_csv(Path(snakemake.output[0]), experiment(Run(**snakemake.params.run)), COLUMNS)
