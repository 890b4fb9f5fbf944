"""Judge each of the paper's cells and statements."""

from pathlib import Path
from typing import Any

from mnk.claims.accuracy_statements import accuracy_statements
from mnk.claims.cells import cell_checks, contrast_checks
from mnk.claims.covariance_statements import covariance_statements
from mnk.claims.evidence import Evidence
from mnk.claims.other_statements import UNCHECKABLE
from mnk.claims.paper import Key, read_published
from mnk.claims.timing_statements import timing_statements
from mnk.claims.verdicts import FALSE_ALARM, count_comparisons, judge, multiplier
from mnk.io.files import write_csv, write_json
from mnk.io.tidy import read_tidy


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
    evidence = Evidence(config, read_tidy(*metrics), theory, read_tidy(timing))
    checks = [
        *cell_checks(cells, evidence, read_tidy(recomputed)),
        *contrast_checks(cells, evidence),
        *covariance_statements(cells, evidence),
        *accuracy_statements(evidence),
        *timing_statements(evidence),
        *UNCHECKABLE,
    ]
    comparisons = count_comparisons(checks)
    allowed = multiplier(comparisons)
    write_csv(claims, [judge(check, allowed) for check in checks])
    write_json(
        tolerance,
        {"false_alarm": FALSE_ALARM, "comparisons": comparisons, "allowed_errors": allowed},
    )
