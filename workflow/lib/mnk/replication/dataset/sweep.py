"""One cell's analysis, by the MLE, on each of its subcarriers."""

import math

import numpy as np
import pandas as pd

from mnk.errors import DataError
from mnk.inference.bootstrap import SIGNIFICANCE
from mnk.inference.discrepancy import STATISTICS
from mnk.radio.fitting import fit_prepared
from mnk.radio.goodness import GofResult, bootstrap_fit
from mnk.replication.dataset.samples import Channel, Sample, as_prepared, normalise
from mnk.seeds import stream
from mnk.types import Floats

_FEWEST_FOR_AN_INTERVAL = 39  # resamples, which leave one in each tail of a 95% interval


def tested_subcarrier(
    channel: Channel, subcarrier: int, resamples: int, rng: np.random.Generator
) -> tuple[Sample, GofResult]:
    sample = normalise(channel, subcarrier)
    prepared = as_prepared(sample.powers, sample.resolution)
    result = fit_prepared(prepared, "mle", check=False)
    return sample, bootstrap_fit(prepared, result, resamples=resamples, rng=rng)


def _mean_correlation(powers: Floats) -> float:
    """Over all pairs of branches."""
    with np.errstate(invalid="ignore", divide="ignore"):  # a constant branch has none
        above_the_diagonal = np.triu(np.corrcoef(powers.T), 1)
    return above_the_diagonal.sum() / math.comb(powers.shape[1], 2)


def _one_subcarrier(
    channel: Channel, subcarrier: int, resamples: int, seed: int
) -> dict[str, object]:
    rng = stream(seed, "sweep", channel.cell["name"], subcarrier)
    sample, test = tested_subcarrier(channel, subcarrier, resamples, rng)
    fit = test.fit
    row: dict[str, object] = {
        "n": fit.n,
        "zeros": len(sample.zeros),
        "outliers": len(sample.outliers),
    }
    enough = max(resamples, _FEWEST_FOR_AN_INTERVAL)
    intervals = fit.conf_int(method="bootstrap", n_resamples=enough, rng=rng)
    for name, m, (lower, upper) in zip(fit.names, fit.m, intervals, strict=False):
        row |= {name: m, f"{name}_lower": lower, f"{name}_upper": upper}
    row |= {f"{name}_p": p for name, p in test.pvalue.items()}
    if fit.k > 1:
        row["correlation"] = _mean_correlation(sample.powers)
    return row | {"note": "; ".join(fit.warnings)}


def sweep(channel: Channel, resamples: int, seed: int) -> pd.DataFrame:
    """A subcarrier that cannot be fitted, such as a guard band, keeps a row that says why."""
    rows = []
    for subcarrier in range(channel.coefficients.shape[2]):
        try:
            row = _one_subcarrier(channel, subcarrier, resamples, seed)
        except DataError as error:
            row = {"note": str(error)}
        rows.append({"subcarrier": subcarrier, **row})
    frame = pd.DataFrame(rows)
    if "n" not in frame:
        raise DataError(f"no subcarrier can be fitted; {frame.note[0]}")
    return frame[[*frame.columns.drop("note"), "note"]]


def share_rejected(swept: pd.DataFrame) -> list[dict[str, object]]:
    p_values = {name: swept[f"{name}_p"].dropna() for name in STATISTICS}
    return [
        {
            "statistic": name,
            "subcarriers": len(swept),
            "tested": len(p),
            "rejected": int((p <= SIGNIFICANCE).sum()),
            "share": float((p <= SIGNIFICANCE).mean()),
        }
        for name, p in p_values.items()
    ]
