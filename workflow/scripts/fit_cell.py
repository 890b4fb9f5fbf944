"""Fit a cell's sample by the paper's six estimators."""

from pathlib import Path

from mnk.io import store
from mnk.io.files import write_csv
from mnk.study.detail import six_fits


def main(sample: Path, out: Path) -> None:
    _, arrays = store.load(sample)
    write_csv(out, six_fits(arrays["powers"], arrays["y"]))
