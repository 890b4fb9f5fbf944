"""Draw the standardised differences from the paper."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.plain import read_json
from mnk.files.tidy import read_tidy
from mnk.replication.figures.differences import plot_differences

claims = read_tidy(Path(snakemake.input.claims))
allowed: float = read_json(Path(snakemake.input.tolerance))["allowed_errors"]
plot_differences(claims, allowed, paths(snakemake.output))
