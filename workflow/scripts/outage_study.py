"""Measure each method's outage for correlated, unequal or Rician branches."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.replication.simulation.combined import outage_study

write_csv(Path(snakemake.output[0]), outage_study(**snakemake.params.study))
