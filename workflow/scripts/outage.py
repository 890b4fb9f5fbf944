"""Tabulate the outage of a cell's antennas."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.dataset.cell_outage import cell_outage, outage_rows
from mnk.replication.dataset.samples import Channel


def main(channel: Path, out: Path) -> None:
    write_csv(out, outage_rows(cell_outage(Channel.load(channel))))
