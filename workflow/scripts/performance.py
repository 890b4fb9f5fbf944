"""Collect the paper's three metrics, and the counts of projections and failures."""

from pathlib import Path

from mnk.files.tidy import read_tidy, write_tidy


def main(metrics: list[Path], performance: Path, diagnostics: Path) -> None:
    rows = read_tidy(*metrics)
    write_tidy(performance, rows[rows.metric.isin(["AB", "RMSE", "RRMSE"])])
    counts = rows[rows.parameter.isna()]
    keys = ["case", "n", "estimator"]
    wide = counts.pivot_table("value", index=keys, columns="metric", aggfunc="first", sort=False)
    write_tidy(diagnostics, wide.reset_index())
