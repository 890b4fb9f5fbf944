"""Fit and test random antenna pairs and subcarriers at a cell's positions."""

from pathlib import Path

from mnk.errors import DataError
from mnk.files.plain import write_csv
from mnk.replication.config.cells import Cell
from mnk.replication.dataset.extract import open_source
from mnk.replication.dataset.survey import CORRELATION_COLUMNS, correlations, survey, survey_block


def main(
    *,
    source: Path,
    cell: Cell,
    draws: int,
    resamples: int,
    seed: int,
    surveyed: Path,
    correlated: Path,
) -> None:
    with open_source(cell, source) as array:
        positions, block = survey_block(cell, array)
    rows = list(survey(cell, positions, block, draws=draws, resamples=resamples, seed=seed))
    if not any("n" in row for row in rows):
        raise DataError(f"no choice of antennas and subcarrier can be fitted; {rows[0]['note']}")
    write_csv(surveyed, rows)
    write_csv(correlated, correlations(block), CORRELATION_COLUMNS)
