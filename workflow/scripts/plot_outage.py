"""Draw the outage of a cell's antennas."""

from pathlib import Path

from mnk.channels.cell_outage import cell_outage
from mnk.channels.cells import cell_title
from mnk.channels.samples import Channel
from mnk.plots.outage import plot_outage


def main(channel: Path, out: list[Path]) -> None:
    chosen = Channel.load(channel)
    title = f"{cell_title(chosen.cell['name'])}: subcarrier {chosen.cell['subcarrier']}"
    plot_outage(cell_outage(chosen), title, out)
