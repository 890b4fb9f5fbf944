"""Typeset the table of cases."""

from pathlib import Path

from mnk_job import snakemake

from mnk.replication.documents.tables import cases_table, write_table

table = cases_table(snakemake.params.cases)
write_table(table, Path(snakemake.output.tex), Path(snakemake.output.html))
