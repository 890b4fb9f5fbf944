"""The outage of a cell's antennas, from their powers before normalising."""

from mnk.radio.outages import OutageResult, outage_of
from mnk.replication.dataset.cell_warnings import ConfigDialect
from mnk.replication.dataset.samples import Channel, as_measured, normalise


def cell_outage(channel: Channel) -> OutageResult:
    """Positions beyond an outlier fence count too, because an outage is about such positions."""
    cell = channel.cell
    unfenced = normalise(channel._replace(cell={**cell, "outlier_fence": 0}), cell["subcarrier"])
    sample = as_measured(channel, unfenced.positions, unfenced.zeros)
    return outage_of(sample._replace(dialect=ConfigDialect(cell["antennas"])))
