"""Typeset one covariance table."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import read_csv
from mnk.replication.documents.tables import covariance_table, write_table

entries = read_csv(Path(snakemake.input[0]))
table = covariance_table(entries, snakemake.wildcards.case, **snakemake.params.study)
write_table(table, Path(snakemake.output.tex), Path(snakemake.output.html))
