"""Fit a cell's sample by the paper's six estimators."""

from pathlib import Path

from mnk.files import store
from mnk.files.plain import write_csv
from mnk.replication.dataset.detail import six_fits


def main(sample: Path, out: Path) -> None:
    facts, arrays = store.load(sample)
    write_csv(out, six_fits(arrays["powers"], facts["resolution"]))
