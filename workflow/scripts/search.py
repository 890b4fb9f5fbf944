"""Search a cell's source for the sample behind a printed table."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.replication.config.cells import Cell
from mnk.replication.dataset.extract import open_source
from mnk.replication.search.outcome import Outcome
from mnk.replication.search.plan import table_of
from mnk.replication.search.run import COLUMNS, NEEDS_THE_LINK, search
from mnk.replication.search.space import SearchSettings

cell: Cell = snakemake.params.cell
settings: SearchSettings = snakemake.params.space
printed = table_of(cell, Path(snakemake.input.printed[0]))
if snakemake.params.lacks_link:
    found, rows = Outcome(cell, printed, NEEDS_THE_LINK), []
else:
    with open_source(cell, Path(snakemake.input.source)) as array:
        found, examined = search(printed, cell, array, settings)
    rows = [one.row() for one in examined]
print(f"Cell {cell['name']}: {found.sentence}")
write_csv(Path(snakemake.output.candidates), rows, COLUMNS)
found.save(Path(snakemake.output.outcome))
