"""Every claim of the paper, in the order of claims.csv."""

import pandas as pd

from mnk.claims.evidence import Evidence
from mnk.claims.numbers import contrast_checks, number_checks, theory_checks
from mnk.claims.statements import accuracy, covariance, real_data, timing
from mnk.claims.verdicts import Check

STATEMENTS = [
    *covariance.STATEMENTS,
    *accuracy.STATEMENTS,
    *timing.STATEMENTS,
    *real_data.STATEMENTS,
]


def all_checks(run: Evidence, theory: pd.DataFrame) -> list[Check]:
    return [
        *number_checks(run),
        *contrast_checks(run),
        *(statement.check(run) for statement in STATEMENTS),
        *theory_checks(theory),
    ]
