"""Test a cell's six fits."""

from pathlib import Path

from mnk.io import store
from mnk.io.files import write_csv
from mnk.io.tidy import read_tidy
from mnk.study.detail import bootstrap_tests


def main(sample: Path, fits: Path, resamples: int, seed: int, out: Path) -> None:
    (facts, arrays), fitted = store.load(sample), read_tidy(fits)
    tests = bootstrap_tests(arrays["powers"], fitted, facts["cell"]["name"], resamples, seed)
    write_csv(out, [*fitted.to_dict("records"), *tests])
