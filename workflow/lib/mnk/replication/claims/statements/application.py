"""What the paper's Sections 5 and 6 say, or rely on, about applying its methods to channels."""

import math
from collections.abc import Iterator

import pandas as pd

from mnk.inference.bootstrap import SIGNIFICANCE
from mnk.inference.discrepancy import PAPER_STATISTICS
from mnk.inference.methods import PAPER
from mnk.replication.claims.evidence import Evidence
from mnk.replication.claims.statements.statement import Finding, Narrower, Statement, Weight, span
from mnk.replication.claims.verdicts import CROSS_CHECKED, REAL_DATA, Entry
from mnk.replication.paper import CELLS, table_title
from mnk.replication.simulation.causes import (
    CORRELATED_NORMALS,
    CORRELATION,
    FAR_POWER,
    LOS_POWER,
    UNEQUAL_SHAPES,
)
from mnk.replication.simulation.normalised import RESAMPLES, TRUE_MODELS


def _tests(
    run: Evidence, population: str, label: str, power: float = 1, normalised: bool = True
) -> pd.DataFrame:
    """The rates at which the paper's three tests reject, in percent."""
    rows = run.outcomes(
        population=population, estimator=label, branch_power=power, normalised=normalised
    )
    rows = rows[rows.quantity.isin(PAPER_STATISTICS)].set_index("quantity")
    return rows.assign(value=100 * rows.value, mcse=100 * rows.mcse)


def _against_the_level(rates: pd.DataFrame, remark: str) -> Iterator[Entry]:
    """With the error that a rate has if the test keeps its level."""
    for row in rates.itertuples():
        se = math.sqrt(SIGNIFICANCE * (1 - SIGNIFICANCE) / (row.trials - row.untested))
        yield Entry(row.value, 100 * se, remark=remark)


def _true_models_rejected(label: str, rates: pd.DataFrame) -> str:
    return (
        f"The {label}'s three tests, with {RESAMPLES} resamples, reject {span(rates.value)}% of"
        f" {rates.trials.iloc[0]:,.0f} normalised samples from a true model. Its two branches have"
        f" a shape of {TRUE_MODELS['nLoS-like']['m'][0]}, near those of Table 8."
    )


def mle_size(run: Evidence) -> Iterator[Entry]:
    rates = _tests(run, "nLoS-like", "MLE_MME")
    return _against_the_level(rates, _true_models_rejected("MLE", rates))


def cfe_size(run: Evidence) -> Iterator[Entry]:
    rates = _tests(run, "nLoS-like", "CFE")
    as_drawn = _tests(run, "nLoS-like", "CFE", normalised=False)
    far = _tests(run, "nLoS-like", "CFE", FAR_POWER)
    controls = (
        f" Leaving the samples unnormalised at the same power gives {span(as_drawn.value)}%, not"
        f" counting {as_drawn.untested.iloc[0]:.0f} degenerate fits. Normalising them to a branch"
        f" power of {FAR_POWER:g} gives {span(far.value)}%."
    )
    return _against_the_level(rates, _true_models_rejected("CFE", rates) + controls)


def rrmse_at_the_los_fit(run: Evidence) -> Iterator[Entry]:
    def rows(metric: str, power: float) -> pd.DataFrame:
        return run.outcomes(estimator="AEE_CFE", metric=metric, branch_power=power)

    near, normalised, far = (rows("RRMSE", power) for power in (LOS_POWER, 1, FAR_POWER))
    degenerate = rows("degenerate", LOS_POWER).value.item()
    of_the_cfe = run.outcomes(estimator="CFE", metric="RRMSE", branch_power=1)
    step_harms = (normalised.value.to_numpy() > of_the_cfe.value.to_numpy()).all()
    remark = (
        f"AEE_CFE has {span(near.value, 1)} times the MLE's RMSE there, and {degenerate:.0%} of its"
        " fits are degenerate, which means that they give one branch no power. Normalising each"
        f" sample by equation (19) makes the ratio {span(normalised.value, 1)}, whereas rescaling"
        f" it to a branch power of {FAR_POWER:g} brings it to {span(far.value, 1)}. The CFE"
        f" itself has {span(of_the_cfe.value, 1)} times the MLE's RMSE on the normalised samples,"
        f" depending on the shape{', so there the step does harm' if step_harms else ''}."
    )
    return (Entry(row.value, row.mcse, remark=remark) for row in near.itertuples())


def power_lost_by_aee_cfe(run: Evidence) -> Iterator[Entry]:
    by_mle, by_near, by_far = (
        _tests(run, "LoS-like, correlated", label, power)
        for label, power in [("MLE_MME", 1), ("AEE_CFE", 1), ("AEE_CFE", FAR_POWER)]
    )
    mle, near = by_mle.loc["SD"], by_near.loc["SD"]
    remark = (
        f"The SD test rejects {near.value:.0f}% of such samples with AEE_CFE, against"
        f" {mle.value:.0f}% with the MLE; at a branch power of {FAR_POWER:g}, AEE_CFE's rate is"
        f" {by_far.value['SD']:.0f}%. The other two tests see less even with the MLE, which gives"
        f" {by_mle.value['CD']:.0f}% by CD and {by_mle.value['WD']:.0f}% by WD, where AEE_CFE"
        f" gives {span(by_near.value[['CD', 'WD']])}%. AEE_CFE's rates leave out"
        f" {near.untested:.0f} degenerate fits among {near.trials:,.0f}."
    )
    # The largest binomial error, because a small run may observe no spread at all.
    se = 50 * math.sqrt(sum(1 / (rates.trials - rates.untested) for rates in (mle, near)))
    yield Entry(mle.value - near.value, se, remark=remark)


def loglik_behind_the_best(run: Evidence) -> Iterator[Entry]:
    def column(cell: str, quantity: str) -> pd.Series:
        return pd.Series({label: run.printed(cell, label, quantity) for label in PAPER})

    has_least_wd = all(column(cell, "WD_stat").idxmin() == "AEE_CFE" for cell in CELLS)
    in_its_favour = " It does have the smallest WD in both tables." if has_least_wd else ""
    gaps, remarks = [], []
    for cell in CELLS:
        logliks = column(cell, "loglik")
        own, best = logliks["AEE_CFE"], logliks.max()
        gaps.append(best - own)
        remarks.append(f"{own:.2f} against {best:.2f} in {table_title(f'detail_{cell}')}")
    remark = f"It has {', and '.join(remarks)}.{in_its_favour}"
    return (Entry(gap, remark=remark) for gap in gaps)


def nakagami_branches_rejected(run: Evidence) -> Iterator[Entry]:
    rates = _tests(run, "own scales", "MLE_MME")
    control = _tests(run, "one scale", "MLE_MME", normalised=False)
    first, second = UNEQUAL_SHAPES
    # A gamma power of mean Ω and shape m has the variance Ω²/m.
    true_variance, claimed_variance = 1 / first + 1 / second, 2**2 / (first + second)
    remark = (
        f"Independent branches with shapes {first} and {second}, each of power 1, have a total of"
        f" variance {true_variance:.2f}, where the statement gives {claimed_variance:.2f}. The"
        f" MLE's tests reject {span(rates.value)}% of such samples, and {span(control.value)}% once"
        " the same shapes share a scale, which means not applying equation (19)."
    )
    return _against_the_level(rates, remark)


_CFE = Finding(
    Weight.CONCLUSION,
    "The paper's own normalisation makes the CFE and AEE_CFE unreliable",
    "The CFE divides by each branch's mean log-power, and by the sum of their reciprocals. For"
    " equal shapes it has a pole at the unit in which those means are zero. With branch shapes of 3"
    " to 5, as in Tables 8 and 9, equation (19) puts the data next to that pole: the means are"
    " negative but small, and dividing by them magnifies the noise. In a sample that is not"
    " normalised exactly, such as a bootstrap resample, their reciprocals can even cancel. The"
    " theory is not at fault: Theorem 2.2 excludes the pole, and the three simulated cases lie away"
    " from it. The MME and the step from it do not depend on the unit, and have no such pole.",
    advice=(
        "One of the paper's two simple estimates, the one built on logarithms, depends on the unit"
        " of the data. On channels like the paper's it becomes noisy at a mean power near 1 per"
        " antenna, just where the paper's own normalisation puts the data. It then spoils a"
        " correction step or a goodness-of-fit test that starts from it, so use maximum likelihood"
        " there."
    ),
    figure="cfe_pole",
)
_BOOTSTRAP = "A parametric bootstrap gives each fit its p-values, which are judged at the 5% level."
_SIZE = "the percentage of true models rejected"
_STATEMENTS = [
    Statement(
        "realdata/practical_accuracy",
        says="The application to measured channels shows the estimators' practical use.",
        reading=(
            "We read this as AEE_CFE, which the paper singles out, having at most 1.25 times the"
            " MLE's RMSE in samples of 50 from the paper's own line-of-sight fit."
        ),
        lead=(
            "The paper offers its application as showing the estimators' practical use, and singles"
            " out AEE_CFE, so we asked whether that stays within 1.25 times the MLE's RMSE. We drew"
            " samples of 50 with the MLE's shapes in Table 9, at the branch power of"
            f" {LOS_POWER} that we infer for it."
        ),
        test=rrmse_at_the_los_fit,
        relation="<=",
        threshold="1.25",
        finding=_CFE,
    ),
    Statement(
        "realdata/favourable_p_values",
        says="AEE_CFE has favourable p-values.",
        reading=(
            "We read this widely, as p-values that count in the estimator's favour. Its SD test"
            f" should then notice a correlation of {CORRELATION} between the branch powers about as"
            " often as the MLE's, within 10 percentage points."
        ),
        lead=(
            "The paper credits AEE_CFE with favourable p-values. On its line-of-sight sample, in"
            " Table 9, two of the MLE's three tests reject the model at 5%, and none of AEE_CFE's"
            " does. That counts in the estimator's favour only if its test could have rejected a"
            " wrong model, so we asked for a rate within 10 percentage points of the MLE's. We gave"
            " two branches a shape of"
            f" {CORRELATED_NORMALS / 2:g}, near those of Table 9, and a power correlation of"
            f" {CORRELATION}: each power is a sum of {CORRELATED_NORMALS} squared normals, which"
            " are correlated in pairs across the branches."
        ),
        narrower=Narrower(
            ("realdata/largest_p_values",),
            "If favourable means only large, the paper is right.",
        ),
        value_is="the MLE's lead",
        test=power_lost_by_aee_cfe,
        relation="<=",
        threshold="10",
        finding=_CFE,
    ),
    Statement(
        "realdata/cfe_test_size",
        says=_BOOTSTRAP,
        reading=(
            "We read this widely, as implying that even the CFE's tests reject 5% of true models,"
            " although the paper claims no error rate."
        ),
        value_is=_SIZE,
        lead=(
            "The paper judges each fit by bootstrap p-values at the 5% level. It claims no error"
            " rate, but such tests should reject 5% of true models."
        ),
        narrower=Narrower(("realdata/mle_test_size",), "The MLE's tests do keep their level."),
        test=cfe_size,
        relation="=",
        threshold="5",
        finding=_CFE,
    ),
    Statement(
        "realdata/competitive_likelihood",
        says="AEE_CFE has competitive likelihoods.",
        reading=(
            "We read this as a printed log-likelihood within 1 of the best, which is the usual 2"
            " units of Akaike's criterion."
        ),
        lead=(
            "The paper also calls the log-likelihood of AEE_CFE competitive. That would put it"
            " within 1 of the best, which is the usual 2 units of Akaike's criterion."
        ),
        value_is="its distance from the best",
        test=loglik_behind_the_best,
        relation="<=",
        threshold="1",
        basis=CROSS_CHECKED,
        finding=_CFE,
    ),
    Statement(
        "realdata/mle_test_size",
        says=_BOOTSTRAP,
        reading="A narrow reading asks only that the MLE's tests reject 5% of true models.",
        value_is=_SIZE,
        test=mle_size,
        relation="=",
        threshold="5",
    ),
    Statement(
        "realdata/mrc_is_nakagami",
        says=(
            "Independent Nakagami branches combine to a Nakagami output whose shape is the sum of"
            " theirs, so under Nakagami fading the data of equation (19) are exactly MNK."
        ),
        reading="Tests at the 5% level should then reject 5% of samples from such branches.",
        value_is="the percentage that they reject",
        test=nakagami_branches_rejected,
        relation="=",
        threshold="5",
        finding=Finding(
            Weight.METHOD,
            "Nakagami branches do not in general combine to the paper's distribution",
            "Branches combine in that way only if they share a scale, the ratio of power to"
            " shape. After equation (19), that means one shape for all. The paper's statement is"
            " the ground for the whole of its Section 5, whose tests are therefore of equally"
            " fading Nakagami branches, and not of Nakagami fading as such. Its derivation in"
            " Section 2 does state the common scale.",
            advice=(
                "Independent antennas with Nakagami fading are not enough for the model, although"
                " the paper's application says that they are. Each antenna's mean power must also"
                " be in proportion to its Nakagami parameter m, which says how steady its signal"
                " is. After the paper's normalisation, that means the same m for all."
            ),
        ),
    ),
]
STATEMENTS = [statement._replace(part=REAL_DATA) for statement in _STATEMENTS]
