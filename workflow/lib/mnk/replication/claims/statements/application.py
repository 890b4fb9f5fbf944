"""What the paper says about applying its methods to channels, and what we asked about it."""

import math
from collections.abc import Iterator

import pandas as pd

from mnk.inference.bootstrap import SIGNIFICANCE
from mnk.inference.discrepancy import PAPER_STATISTICS
from mnk.inference.methods import PAPER
from mnk.replication.claims.evidence import Evidence
from mnk.replication.claims.statements.statement import Statement
from mnk.replication.claims.verdicts import CROSS_CHECKED, REAL_DATA, Entry
from mnk.replication.paper import CELLS, table_title
from mnk.replication.simulation.causes import (
    CORRELATED_NORMALS,
    CORRELATION,
    LOS_POWER,
    UNEQUAL_SHAPES,
)
from mnk.replication.simulation.normalised import TRUE_MODELS


def _tests(run: Evidence, population: str, label: str) -> pd.DataFrame:
    """The rates at which the paper's three tests reject normalised samples, in percent."""
    rows = run.outcomes(population=population, estimator=label, branch_power=1, normalised=True)
    rows = rows[rows.quantity.isin(PAPER_STATISTICS)].set_index("quantity")
    return rows.assign(value=100 * rows.value, mcse=100 * rows.mcse)


def share_rejected(run: Evidence, population: str, label: str) -> Iterator[Entry]:
    """With the error that a rate has if the test keeps its level."""
    for row in _tests(run, population, label).itertuples():
        se = math.sqrt(SIGNIFICANCE * (1 - SIGNIFICANCE) / (row.trials - row.untested))
        yield Entry(row.value, 100 * se, f"the {row.Index} test")


def rrmse_at_the_los_fit(run: Evidence) -> Iterator[Entry]:
    rows = run.outcomes(estimator="AEE_CFE", metric="RRMSE", branch_power=LOS_POWER)
    return (Entry(row.value, row.mcse, row.quantity) for row in rows.itertuples())


def power_lost_by_aee_cfe(run: Evidence) -> Iterator[Entry]:
    mle, step = (
        _tests(run, "LoS-like, correlated", label).loc["SD"] for label in ("MLE_MME", "AEE_CFE")
    )
    remark = f"It rejects {step.value:.0f}% of such samples, and the MLE's {mle.value:.0f}%."
    # The largest binomial error, because a small run may observe no spread at all.
    se = 50 * math.sqrt(sum(1 / (rates.trials - rates.untested) for rates in (mle, step)))
    yield Entry(mle.value - step.value, se, remark=remark)


def loglik_behind_the_best(run: Evidence) -> Iterator[Entry]:
    for cell in CELLS:
        own = run.printed(cell, "AEE_CFE", "loglik")
        best = max(run.printed(cell, label, "loglik") for label in PAPER)
        remark = f"It has {own:.2f} against {best:.2f} in {table_title(f'detail_{cell}')}."
        yield Entry(best - own, remark=remark)


_NLOS_LIKE = (
    f"Its two branches have a shape of {TRUE_MODELS['nLoS-like']['m'][0]}, near those of Table 8,"
    " and each sample is normalised by equation (19)."
)
_SIZE = "the percentage of true models rejected"
_STATEMENTS = [
    Statement(
        "realdata/practical_accuracy",
        says=(
            "Does AEE_CFE have at most 1.25 times the MLE's RMSE, in samples of 50 from the MLE's"
            " fit in Table 9?"
        ),
        is_ours=True,
        value_is="the ratio of their RMSEs",
        test=rrmse_at_the_los_fit,
        relation="<=",
        threshold="1.25",
    ),
    Statement(
        "realdata/favourable_p_values",
        says=(
            f"Does the SD test with AEE_CFE notice a correlation of {CORRELATION} between the"
            " branch powers as often as the MLE's does, to within 10 percentage points?"
        ),
        is_ours=True,
        reading=(
            f"Each power is a sum of {CORRELATED_NORMALS} squared normals, which are correlated in"
            " pairs across the two branches, and each sample is normalised by equation (19)."
        ),
        value_is="the MLE's lead",
        test=power_lost_by_aee_cfe,
        relation="<=",
        threshold="10",
    ),
    Statement(
        "realdata/cfe_test_size",
        says="Do the CFE's tests at the 5% level reject 5% of samples from a true model?",
        is_ours=True,
        reading=_NLOS_LIKE,
        value_is=_SIZE,
        test=lambda run: share_rejected(run, "nLoS-like", "CFE"),
        relation="=",
        threshold="5",
    ),
    Statement(
        "realdata/competitive_likelihood",
        says="AEE_CFE has competitive likelihoods.",
        reading=(
            "We read this as a printed log-likelihood within 1 of the best, which is the usual 2"
            " units of Akaike's criterion."
        ),
        value_is="its distance from the best",
        test=loglik_behind_the_best,
        relation="<=",
        threshold="1",
        basis=CROSS_CHECKED,
    ),
    Statement(
        "realdata/mle_test_size",
        says="Do the MLE's tests at the 5% level reject 5% of samples from a true model?",
        is_ours=True,
        reading=_NLOS_LIKE,
        value_is=_SIZE,
        test=lambda run: share_rejected(run, "nLoS-like", "MLE_MME"),
        relation="=",
        threshold="5",
    ),
    Statement(
        "realdata/mrc_is_nakagami",
        says=(
            "Independent Nakagami branches combine to a Nakagami output whose shape is the sum of"
            " theirs, so under Nakagami fading the data of equation (19) are exactly MNK."
        ),
        reading=(
            "The MLE's tests at the 5% level should then reject 5% of samples from branches with"
            f" the shapes {UNEQUAL_SHAPES}."
        ),
        value_is="the percentage that they reject",
        test=lambda run: share_rejected(run, "own scales", "MLE_MME"),
        relation="=",
        threshold="5",
    ),
]
STATEMENTS = [statement._replace(part=REAL_DATA) for statement in _STATEMENTS]
