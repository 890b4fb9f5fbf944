"""Test a cell's six fits."""

from pathlib import Path

from mnk.files import store
from mnk.files.plain import write_csv
from mnk.files.tidy import read_tidy
from mnk.replication.dataset.detail import bootstrap_tests


def main(sample: Path, fits: Path, resamples: int, seed: int, out: Path) -> None:
    facts, arrays = store.load(sample)
    fitted = read_tidy(fits)
    tests = bootstrap_tests(
        arrays["powers"],
        fitted,
        cell=facts["cell"]["name"],
        resamples=resamples,
        seed=seed,
        resolution=facts["resolution"],
    )
    write_csv(out, [*fitted.to_dict("records"), *tests])
