"""Write the synthetic stand-in for the dataset."""

from pathlib import Path

from mnk_job import snakemake

from mnk.replication.dataset.extract import extract
from mnk.replication.dataset.mamimo import open_local
from mnk.replication.dataset.standin import write_standin

archive = Path(snakemake.output.archive)
write_standin(archive, snakemake.params.seed)
extract(open_local(archive), snakemake.params.wanted, Path(snakemake.output.snapshots))
