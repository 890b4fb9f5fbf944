"""Reduce the fits of one case at one sample size to tidy metrics."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.simulation.fits import load_fits
from mnk.replication.simulation.metrics import tidy_metrics


def main(fits: Path, family: str, out: Path) -> None:
    write_csv(out, tidy_metrics(load_fits(fits), coverage=family == "extended"))
