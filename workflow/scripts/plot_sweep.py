"""Draw a cell across its subcarriers."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.tidy import read_tidy
from mnk.replication.config.cells import Cell, cell_title
from mnk.replication.figures.sweep import plot_sweep

cell: Cell = snakemake.params.cell
swept, rejected = read_tidy(Path(snakemake.input.swept)), read_tidy(Path(snakemake.input.rejected))
plot_sweep(swept, rejected, cell["subcarrier"], cell_title(cell["name"]), paths(snakemake.output))
