"""Draw the outage of a cell's antennas."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.plots.outage import plot_outage
from mnk.replication.config.cells import cell_title
from mnk.replication.dataset.cell_outage import cell_outage
from mnk.replication.dataset.samples import Channel

channel = Channel.load(Path(snakemake.input[0]))
title = f"{cell_title(channel.cell['name'])}: subcarrier {channel.cell['subcarrier']}"
plot_outage(cell_outage(channel), title, paths(snakemake.output))
