"""Tabulate the outage of a cell's antennas."""

from pathlib import Path

from mnk.channels.cell_outage import cell_outage, outage_rows
from mnk.channels.samples import Channel
from mnk.storage.files import write_csv


def main(channel: Path, out: Path) -> None:
    write_csv(out, outage_rows(cell_outage(Channel.load(channel))))
