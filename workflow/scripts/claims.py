"""Judge each of the paper's numbers, statements and formulas."""

from pathlib import Path

from mnk_job import paths, snakemake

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


def by_cell(files: list[str]) -> dict[str, pd.DataFrame]:
    return {path.stem.partition("_")[2]: read_tidy(path) for path in paths(files)}


given = snakemake.input
run = Evidence(
    config=snakemake.params.config,
    published=read_published(Path(given.published)),
    metrics=read_tidy(*paths(given.metrics)),
    limits={
        Key(path.stem, row.estimator, row.kind, row.quantity): row.value
        for path in paths(given.covariances)
        for row in read_tidy(path).itertuples()
    },
    timing=read_tidy(Path(given.timing)),
    recomputed={
        Key(row.table, row.estimator, "measured", row.quantity): (row.value, row.input_error)
        for row in read_tidy(Path(given.recomputed)).itertuples()
    },
    experiments=read_tidy(Path(given.experiments)),
    surveys=by_cell(given.surveys),
    correlations=by_cell(given.correlations),
)
recovered = by_cell(given.recovered)
recoveries = [Recovery.of(Outcome.load(path), recovered) for path in paths(given.outcomes)]
checks = all_checks(run, read_tidy(Path(given.theory)), recoveries)
write_csv(Path(snakemake.output.claims), judge_all(checks))
comparisons = count_comparisons(checks)
rule_for_the_paper = {
    "false_alarm": FALSE_ALARM,
    "comparisons": comparisons,
    "allowed_errors": multiplier(comparisons),
    "margin": MARGIN,
}
write_json(Path(snakemake.output.tolerance), rule_for_the_paper)
