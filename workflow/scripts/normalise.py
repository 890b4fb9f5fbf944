"""Build the paper's input matrix for a cell's subcarrier."""

import sys
from pathlib import Path

from mnk.replication.dataset.cell_warnings import cell_warnings
from mnk.replication.dataset.samples import Channel, normalise, save_sample


def main(channel: Path, out: Path) -> None:
    chosen = Channel.load(channel)
    sample = normalise(chosen, chosen.cell["subcarrier"])
    for reason, positions in [("a zero coefficient", sample.zeros), ("outliers", sample.outliers)]:
        print(f"Positions left out for {reason}: {positions or 'none'}", file=sys.stderr)
    found = cell_warnings(chosen, sample)
    for caution in found:  # to stdout, which the workflow leaves on the screen
        print(f"warning: cell {chosen.cell['name']}: {caution}")
    save_sample(out, sample, cell=chosen.cell, total=chosen.total, cautions=found)
