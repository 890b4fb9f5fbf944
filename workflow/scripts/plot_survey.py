"""Draw a cell's survey."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.tidy import read_tidy
from mnk.replication.config.cells import Cell, cell_title
from mnk.replication.figures.survey import plot_survey
from mnk.replication.search.plan import table_of

cell: Cell = snakemake.params.cell
given = snakemake.input
surveyed, correlated = read_tidy(Path(given.surveyed)), read_tidy(Path(given.correlated))
printed = table_of(cell, Path(given.printed[0])) if given.printed else None
plot_survey(surveyed, correlated, printed, cell_title(cell["name"]), paths(snakemake.output))
