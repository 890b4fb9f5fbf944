"""Draw the outage of a cell's antennas."""

from pathlib import Path

from mnk.plots.outage import plot_outage
from mnk.replication.config.cells import cell_title
from mnk.replication.dataset.cell_outage import cell_outage
from mnk.replication.dataset.samples import Channel


def main(channel: Path, out: list[Path]) -> None:
    chosen = Channel.load(channel)
    title = f"{cell_title(chosen.cell['name'])}: subcarrier {chosen.cell['subcarrier']}"
    plot_outage(cell_outage(chosen), title, out)
