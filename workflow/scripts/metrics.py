"""Reduce the fits of one case at one sample size to tidy metrics."""

from pathlib import Path

from mnk.io.files import write_csv
from mnk.study.fits import load_fits
from mnk.study.metrics import cell_metrics


def main(fits: Path, family: str, out: Path) -> None:
    write_csv(out, cell_metrics(load_fits(fits), coverage=family == "extended"))
