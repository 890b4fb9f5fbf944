"""Fit a cell's sample by the paper's six estimators."""

from pathlib import Path

from mnk.channels.detail import six_fits
from mnk.storage import store
from mnk.storage.files import write_csv


def main(sample: Path, out: Path) -> None:
    facts, arrays = store.load(sample)
    write_csv(out, six_fits(arrays["powers"], facts["resolution"]))
