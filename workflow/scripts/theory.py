"""Compare each formula of the paper with first principles."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.replication.claims.theory.results import check_theory

write_csv(Path(snakemake.output[0]), check_theory())
