"""Judge each of the paper's numbers, statements and formulas."""

from pathlib import Path
from typing import Any

import pandas as pd

from mnk.files.plain import write_csv, write_json
from mnk.files.tidy import read_tidy
from mnk.replication.claims.checks import all_checks
from mnk.replication.claims.evidence import Evidence
from mnk.replication.claims.recovered import Recovery
from mnk.replication.claims.verdicts import (
    FALSE_ALARM,
    MARGIN,
    count_comparisons,
    judge_all,
    multiplier,
)
from mnk.replication.paper import Key, read_published
from mnk.replication.search.outcome import Outcome


def _by_cell(paths: list[Path]) -> dict[str, pd.DataFrame]:
    return {path.stem.partition("_")[2]: read_tidy(path) for path in paths}


def main(
    *,
    published: Path,
    metrics: list[Path],
    covariances: list[Path],
    timing: Path,
    recomputed: Path,
    experiments: Path,
    theory: Path,
    outcomes: list[Path],
    recovered: list[Path],
    surveys: list[Path],
    correlations: list[Path],
    config: dict[str, Any],
    claims: Path,
    tolerance: Path,
) -> None:
    run = Evidence(
        config=config,
        published=read_published(published),
        metrics=read_tidy(*metrics),
        limits={
            Key(path.stem, row.estimator, row.kind, row.quantity): row.value
            for path in covariances
            for row in read_tidy(path).itertuples()
        },
        timing=read_tidy(timing),
        recomputed={
            Key(row.table, row.estimator, "measured", row.quantity): (row.value, row.input_error)
            for row in read_tidy(recomputed).itertuples()
        },
        experiments=read_tidy(experiments),
        surveys=_by_cell(surveys),
        correlations=_by_cell(correlations),
    )
    recovered_tables = _by_cell(recovered)
    recoveries = [Recovery.of(Outcome.load(path), recovered_tables) for path in outcomes]
    checks = all_checks(run, read_tidy(theory), recoveries)
    write_csv(claims, judge_all(checks))
    comparisons = count_comparisons(checks)
    rule_for_the_paper = {
        "false_alarm": FALSE_ALARM,
        "comparisons": comparisons,
        "allowed_errors": multiplier(comparisons),
        "margin": MARGIN,
    }
    write_json(tolerance, rule_for_the_paper)
