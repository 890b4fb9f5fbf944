"""Build the paper's input matrix for a cell's subcarrier."""

import sys
from pathlib import Path

from mnk_job import snakemake

from mnk.replication.dataset.cell_warnings import cell_warnings
from mnk.replication.dataset.samples import Channel, normalise, save_sample

channel = Channel.load(Path(snakemake.input[0]))
sample = normalise(channel, channel.cell["subcarrier"])
for reason, positions in [("a zero coefficient", sample.zeros), ("outliers", sample.outliers)]:
    print(f"Positions left out for {reason}: {positions or 'none'}", file=sys.stderr)
found = cell_warnings(channel, sample)
for caution in found:  # to stdout, which stays on the screen
    print(f"warning: cell {channel.cell['name']}: {caution}")
save_sample(
    Path(snakemake.output[0]), sample, cell=channel.cell, total=channel.total, cautions=found
)
