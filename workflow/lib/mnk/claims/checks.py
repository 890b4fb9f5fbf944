"""Every claim of the paper, in the order of claims.csv."""

from collections.abc import Sequence

import pandas as pd

from mnk.claims.evidence import Evidence
from mnk.claims.numbers import contrast_checks, number_checks, theory_checks
from mnk.claims.recovered import Recovery
from mnk.claims.statements import accuracy, application, covariance, real_data, timing
from mnk.claims.verdicts import Check

STATEMENTS = [
    *covariance.STATEMENTS,
    *accuracy.STATEMENTS,
    *timing.STATEMENTS,
    *application.STATEMENTS,
    *real_data.STATEMENTS,
]


def all_checks(
    run: Evidence, theory: pd.DataFrame, recoveries: Sequence[Recovery] = ()
) -> list[Check]:
    checks = [
        *number_checks(run),
        *contrast_checks(run),
        *(statement.check(run) for statement in STATEMENTS),
        *theory_checks(theory),
        *(check for found in recoveries for check in found.checks(run.config["bootstrap"])),
    ]
    # A number that was rebuilt takes the place of its cross-check.
    return list({check.claim: check for check in checks}.values())
