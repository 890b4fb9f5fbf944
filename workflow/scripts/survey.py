"""Fit and test random antenna pairs and subcarriers at a cell's positions."""

from pathlib import Path

from mnk_job import snakemake

from mnk.errors import DataError
from mnk.files.plain import write_csv
from mnk.replication.config.cells import Cell
from mnk.replication.dataset.extract import open_source
from mnk.replication.dataset.survey import CORRELATION_COLUMNS, correlations, survey, survey_block

cell: Cell = snakemake.params.cell
with open_source(cell, Path(snakemake.input.source)) as array:
    positions, block = survey_block(cell, array)
rows = list(survey(cell, positions, block, **snakemake.params.study))
if not any("n" in row for row in rows):
    raise DataError(f"no choice of antennas and subcarrier can be fitted; {rows[0]['note']}")
write_csv(Path(snakemake.output.surveyed), rows)
write_csv(Path(snakemake.output.correlated), correlations(block), CORRELATION_COLUMNS)
