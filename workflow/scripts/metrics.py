"""Reduce the fits of one case at one sample size to tidy metrics."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.replication.simulation.fits import load_fits
from mnk.replication.simulation.metrics import tidy_metrics

fits = load_fits(Path(snakemake.input[0]))
write_csv(
    Path(snakemake.output[0]), tidy_metrics(fits, coverage=snakemake.wildcards.family == "extended")
)
