"""Collect the extensions' accuracy, coverage, size and power."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.tidy import read_tidy, write_tidy
from mnk.replication.simulation.metrics import FOR_CLAIMS_ONLY

given, out = snakemake.input, snakemake.output
rows = read_tidy(*paths(given.metrics), *paths(given.intervals))
is_coverage = rows.metric.str.endswith("coverage")
write_tidy(Path(out.accuracy), rows[~is_coverage & ~rows.metric.isin(FOR_CLAIMS_ONLY)])
write_tidy(Path(out.coverage), rows[is_coverage])
write_tidy(Path(out.tests), read_tidy(*paths(given.true_models), *paths(given.alternatives)))
write_tidy(Path(out.normalised), read_tidy(*paths(given.normalised)))
