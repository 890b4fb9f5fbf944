"""Collect the extensions' accuracy, coverage, size and power."""

from pathlib import Path

from mnk.files.tidy import read_tidy, write_tidy
from mnk.replication.simulation.metrics import FOR_CLAIMS_ONLY


def main(
    *,
    metrics: list[Path],
    intervals: list[Path],
    true_models: list[Path],
    alternatives: list[Path],
    by_estimator: list[Path],
    accuracy: Path,
    coverage: Path,
    tests: Path,
    normalised: Path,
) -> None:
    rows = read_tidy(*metrics, *intervals)
    is_coverage = rows.metric.str.endswith("coverage")
    write_tidy(accuracy, rows[~is_coverage & ~rows.metric.isin(FOR_CLAIMS_ONLY)])
    write_tidy(coverage, rows[is_coverage])
    write_tidy(tests, read_tidy(*true_models, *alternatives))
    write_tidy(normalised, read_tidy(*by_estimator))
