"""Reduce the fits of one case at one sample size to tidy metrics."""

from pathlib import Path

from mnk.simulation.fits import load_fits
from mnk.simulation.metrics import tidy_metrics
from mnk.storage.files import write_csv


def main(fits: Path, family: str, out: Path) -> None:
    write_csv(out, tidy_metrics(load_fits(fits), coverage=family == "extended"))
