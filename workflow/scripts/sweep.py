"""Fit and test a cell on each of its subcarriers."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.files.tidy import write_tidy
from mnk.replication.dataset.samples import Channel
from mnk.replication.dataset.sweep import share_rejected, sweep

rows = sweep(Channel.load(Path(snakemake.input[0])), **snakemake.params.bootstrap)
write_tidy(Path(snakemake.output.swept), rows)
write_csv(Path(snakemake.output.rejected), share_rejected(rows))
