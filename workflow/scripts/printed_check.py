"""Recompute cells of the paper's real-data tables from other cells, and in other units."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.files.tidy import read_tidy
from mnk.replication.claims.cross_check import CrossCheck
from mnk.replication.paper import CELLS, read_published
from mnk.replication.search.printed_table import published_table
from mnk.types import Row

numbers = read_published(Path(snakemake.input.published))
checked: list[Row] = []
rescaled: list[Row] = []
for cell, fit in zip(CELLS, read_tidy(Path(snakemake.input.fitted)).itertuples(), strict=True):
    check = CrossCheck(fit.table, published_table(numbers, cell), **snakemake.params.bootstrap)
    checked += check.recompute(fit.n, fit.omega)
    rescaled += check.rescale(fit.n, fit.omega)
write_csv(Path(snakemake.output.checked), checked)
write_csv(Path(snakemake.output.rescaled), rescaled)
