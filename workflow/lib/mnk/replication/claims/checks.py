"""Every claim of the paper, in the order of claims.csv."""

from collections import Counter
from collections.abc import Sequence

import pandas as pd

from mnk.errors import DataError, listing
from mnk.replication.claims.evidence import Evidence
from mnk.replication.claims.numbers import contrast_checks, number_checks, theory_checks
from mnk.replication.claims.recovered import Recovery
from mnk.replication.claims.statements import accuracy, application, covariance, real_data, timing
from mnk.replication.claims.verdicts import Check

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
    numbers = list(number_checks(run))
    others = [
        *contrast_checks(run),
        *(statement.check(run) for statement in STATEMENTS),
        *theory_checks(theory),
    ]
    recovered = [check for found in recoveries for check in found.checks(run.config["bootstrap"])]
    _refuse_doubles([*numbers, *others])
    _refuse_doubles([*others, *recovered])
    # A number that was rebuilt from a recovered sample takes the place of its cross-check.
    by_name = {check.claim: check for check in [*numbers, *others, *recovered]}
    return list(by_name.values())


def _refuse_doubles(checks: Sequence[Check]) -> None:
    counts = Counter(check.claim for check in checks)
    if doubled := [name for name, count in counts.items() if count > 1]:
        raise DataError(f"more than one claim is called {listing(doubled)}; give each its own name")
