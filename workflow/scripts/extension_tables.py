"""Collect the extensions' accuracy, coverage, size and power."""

from pathlib import Path

from mnk.storage.tidy import read_tidy, write_tidy


def main(
    metrics: list[Path],
    intervals: list[Path],
    true_models: list[Path],
    alternatives: list[Path],
    accuracy: Path,
    coverage: Path,
    tests: Path,
) -> None:
    rows = read_tidy(*metrics, *intervals)
    is_coverage = rows.metric.str.endswith("coverage")
    write_tidy(accuracy, rows[~is_coverage & (rows.metric != "ncov_minus_mle")])
    write_tidy(coverage, rows[is_coverage])
    write_tidy(tests, read_tidy(*true_models, *alternatives))
