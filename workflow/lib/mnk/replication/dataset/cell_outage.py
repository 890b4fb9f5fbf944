"""The outage of a cell's antennas, from their powers before normalising."""

from collections.abc import Iterator

from mnk.radio.fitting import fit_prepared
from mnk.radio.outages import OutageResult, outage_of
from mnk.replication.dataset.cell_warnings import ConfigDialect
from mnk.replication.dataset.samples import Channel, as_measured, normalise
from mnk.types import Row


def cell_outage(channel: Channel) -> OutageResult:
    """Positions beyond an outlier fence count too, because an outage is about such positions."""
    cell = channel.cell
    unfenced = normalise(channel._replace(cell={**cell, "outlier_fence": 0}), cell["subcarrier"])
    sample = as_measured(channel, unfenced.positions, unfenced.zeros)
    fit = fit_prepared(sample, "mle", check=True)
    return outage_of(sample, fit, None, ConfigDialect(cell["antennas"]))


def outage_rows(result: OutageResult) -> Iterator[Row]:
    intervals = result.conf_int()
    for i, threshold in enumerate(result.threshold):
        yield {
            "threshold": threshold,
            "probability": result.probability[i],
            "lower": intervals[i, 0],
            "upper": intervals[i, 1],
            "observed": result.observed[i],
            "band_lower": result.band[i, 0],
            "band_upper": result.band[i, 1],
            "joint": result.joint[i],
            "testable": int(result.testable[i]),
            "warnings": ". ".join(result.warnings),
        }
