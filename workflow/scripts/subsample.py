"""Choose a cell's positions and antennas."""

from pathlib import Path

from mnk_job import snakemake

from mnk.replication.config.cells import Cell
from mnk.replication.dataset.extract import open_source
from mnk.replication.dataset.samples import subsample

cell: Cell = snakemake.params.cell
with open_source(cell, Path(snakemake.input.source)) as array:
    subsample(cell, array).save(Path(snakemake.output[0]))
