"""Infer n and Ω from the paper's real-data tables."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.replication.claims.cross_check import CrossCheck
from mnk.replication.paper import CELLS, read_published
from mnk.replication.search.printed_table import published_table

numbers = read_published(Path(snakemake.input.published))
checks = [
    CrossCheck(f"detail_{cell}", published_table(numbers, cell), **snakemake.params.bootstrap)
    for cell in CELLS
]
write_csv(Path(snakemake.output[0]), [check.fit_unknowns() for check in checks])
