"""An outage as the rows of a CSV file, for a cell's table and for `--csv`."""

from collections.abc import Iterator

from mnk.radio.outages import OutageResult
from mnk.types import Row


def outage_rows(result: OutageResult, level: float = 0.95) -> Iterator[Row]:
    intervals = result.conf_int(level)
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
