"""A check for each number in the paper's tables."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import pandas as pd

from mnk.claims import paper
from mnk.claims.evidence import Evidence, gather
from mnk.claims.paper import Key, Published, half_unit
from mnk.claims.verdicts import Check, Entry
from mnk.inference.methods import TRACKS


def _covariance(key: Key, printed: str, evidence: Evidence) -> Check:
    check = Check("/".join(key), key.kind, printed, rounding=half_unit(printed))
    return gather(check, lambda: [evidence.covariance(key)])


def _why_unchecked(key: Key) -> str:
    if key.quantity == "elapsed_ms":
        return "Milliseconds on the authors' machine."
    if key.quantity.endswith("_p"):
        return "An input: used to fit Ω, which the paper does not print."
    if key.quantity == "loglik":
        used = " Also an input: used to infer n." if key.estimator in TRACKS["CFE"] else ""
        return f"Needs the authors' undisclosed sample.{used}"
    return "Needs the authors' undisclosed sample. Also an input to the recomputed cells."


def _measured(key: Key, printed: str, recomputed: pd.DataFrame, resamples: int) -> Check:
    check = Check("/".join(key), "measured", printed, rounding=half_unit(printed))
    if (index := (key.table, key.estimator, key.quantity)) not in recomputed.index:
        return replace(check, note=_why_unchecked(key))
    value, input_error = recomputed.loc[index, ["value", "input_error"]]
    if not key.quantity.endswith("_p"):
        note = "One step from the printed start, with the score that the printed MLE implies."
        rounding = check.rounding + input_error
        return replace(
            check, group="one-step", entries=[Entry(value)], rounding=rounding, note=note
        )
    # The usual test of two proportions, pooled over both bootstraps.
    theirs, ours = paper.BOOTSTRAP + 1, resamples + 1
    pooled = min(max((float(printed) * theirs + value * ours) / (theirs + ours), 0), 1)
    se = math.sqrt(pooled * (1 - pooled) * (1 / theirs + 1 / ours))
    note = "Bootstrap at the printed estimate and statistic, with the inferred n and Ω."
    return replace(check, group="p-value", entries=[Entry(value, se)], note=note)


def number_checks(
    published: Published, evidence: Evidence, recomputed: pd.DataFrame
) -> Iterator[Check]:
    indexed = recomputed.set_index(["table", "estimator", "quantity"])
    for key, printed in published.items():
        if key.kind == "measured":
            yield _measured(key, printed, indexed, evidence.config["bootstrap"])
        else:
            yield _covariance(key, printed, evidence)


def _paired(evidence: Evidence, label: str, quantity: str) -> list[Entry]:
    return [evidence.metric("C3", paper.COVARIANCE_N, label, quantity, "ncov_minus_mle")]


def contrast_checks(published: Published, evidence: Evidence) -> Iterator[Check]:
    """AEE minus MLE in Case 3, where the bound on m_1 acts.

    Both columns come from the same replicates, so their difference is far more precise than
    either. It separates ways of handling the bound that no single cell can.
    """
    for track, (_, one_step, maximum) in TRACKS.items():
        for quantity in ("var(m1)", "var(m2)", "cov(m1;m2)"):
            table = f"cov_C3_{track}"
            pair = [
                published.get(Key(table, e, "empirical", quantity)) for e in (one_step, maximum)
            ]
            if pair[0] and pair[1]:
                check = Check(
                    claim=f"contrast/C3/{one_step}-{maximum}/{quantity}",
                    group="contrast",
                    published=f"{float(pair[0]) - float(pair[1]):.3f}",
                    rounding=half_unit(pair[0]) + half_unit(pair[1]),
                    note="The difference between two printed cells.",
                )
                yield gather(check, partial(_paired, evidence, one_step, quantity))
