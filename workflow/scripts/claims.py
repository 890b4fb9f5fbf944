"""Judge each of the paper's numbers, statements and formulas."""

from pathlib import Path
from typing import Any

from mnk.claims.checks import all_checks
from mnk.claims.evidence import Evidence
from mnk.claims.paper import Key, read_published
from mnk.claims.verdicts import FALSE_ALARM, MARGIN, count_comparisons, judge, multiplier
from mnk.storage.files import write_csv, write_json
from mnk.storage.tidy import read_tidy


def main(
    published: Path,
    metrics: list[Path],
    covariances: list[Path],
    timing: Path,
    recomputed: Path,
    sizes: list[Path],
    theory: Path,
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
        sizes=read_tidy(*sizes),
    )
    checks = all_checks(run, read_tidy(theory))
    comparisons = count_comparisons(checks)
    allowed = multiplier(comparisons)
    write_csv(claims, [judge(check, allowed) for check in checks])
    rule = {"false_alarm": FALSE_ALARM, "comparisons": comparisons, "allowed_errors": allowed}
    write_json(tolerance, rule | {"margin": MARGIN})
