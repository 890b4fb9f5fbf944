"""Collect the paper's three metrics, and the counts of projections and failures."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.tidy import read_tidy, write_tidy

rows = read_tidy(*paths(snakemake.input))
write_tidy(Path(snakemake.output.performance), rows[rows.metric.isin(["AB", "RMSE", "RRMSE"])])
counts = rows[rows.parameter.isna()]
keys = ["case", "n", "estimator"]
wide = counts.pivot_table("value", index=keys, columns="metric", aggfunc="first", sort=False)
write_tidy(Path(snakemake.output.diagnostics), wide.reset_index())
