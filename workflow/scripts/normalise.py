"""Build the paper's input matrix for a cell's subcarrier."""

import sys
from pathlib import Path

from mnk.channels.samples import Channel, normalise, save_sample


def main(channel: Path, out: Path) -> None:
    chosen = Channel.load(channel)
    sample = normalise(chosen, chosen.cell["subcarrier"])
    for reason, positions in [("a zero coefficient", sample.zeros), ("outliers", sample.outliers)]:
        print(f"Positions left out for {reason}: {positions or 'none'}", file=sys.stderr)
    save_sample(out, chosen, sample)
