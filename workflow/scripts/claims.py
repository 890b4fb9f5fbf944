"""Judge each of the paper's cells and statements."""

from pathlib import Path
from typing import Any

from mnk.claims import accuracy_statements, covariance_statements, timing_statements
from mnk.claims.evidence import Evidence
from mnk.claims.numbers import contrast_checks, number_checks
from mnk.claims.other_statements import UNCHECKABLE
from mnk.claims.paper import Key, read_published
from mnk.claims.verdicts import FALSE_ALARM, count_comparisons, judge, multiplier
from mnk.storage.files import write_csv, write_json
from mnk.storage.tidy import read_tidy


def main(
    published: Path,
    metrics: list[Path],
    covariances: list[Path],
    timing: Path,
    recomputed: Path,
    config: dict[str, Any],
    claims: Path,
    tolerance: Path,
) -> None:
    theory = {
        Key(path.stem, row.estimator, row.kind, row.quantity): row.value
        for path in covariances
        for row in read_tidy(path).itertuples()
    }
    cells = read_published(published)
    evidence = Evidence(config, cells, read_tidy(*metrics), theory, read_tidy(timing))
    checks = [
        *number_checks(cells, evidence, read_tidy(recomputed)),
        *contrast_checks(cells, evidence),
        *(
            s.check(evidence)
            for module in (covariance_statements, accuracy_statements, timing_statements)
            for s in module.STATEMENTS
        ),
        *UNCHECKABLE,
    ]
    comparisons = count_comparisons(checks)
    allowed = multiplier(comparisons)
    write_csv(claims, [judge(check, allowed) for check in checks])
    write_json(
        tolerance,
        {"false_alarm": FALSE_ALARM, "comparisons": comparisons, "allowed_errors": allowed},
    )
