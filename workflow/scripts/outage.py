"""Tabulate the outage of a cell's antennas."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.outage_table import outage_rows
from mnk.files.plain import write_csv
from mnk.replication.dataset.cell_outage import cell_outage
from mnk.replication.dataset.samples import Channel

channel = Channel.load(Path(snakemake.input[0]))
write_csv(Path(snakemake.output[0]), outage_rows(cell_outage(channel)))
