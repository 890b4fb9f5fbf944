"""What the paper's two real-data tables imply about themselves, without the dataset.

`fit_unknowns` infers what the paper leaves out, and the cells that it uses are inputs.
`recompute` then predicts other cells, and only those count as checked.
"""

from collections.abc import Iterator

import numpy as np

from mnk.claims.paper import Key, Published, half_unit
from mnk.errors import DataError
from mnk.inference.bootstrap import null_statistics, p_values
from mnk.inference.discrepancy import PAPER_STATISTICS, STATISTICS
from mnk.inference.estimators import aee, project
from mnk.inference.methods import PAPER, TRACKS, find_method
from mnk.model.likelihood import mean_loglik, shapes
from mnk.model.special import digamma_gap
from mnk.model.summaries import Summary
from mnk.seeds import stream
from mnk.types import Floats, Row

_M = ("m1", "m2")
_OMEGA_GRID = np.arange(180, 221) / 100  # within 10% of the 2 that the stated normalisation gives


class PrintedTable:
    def __init__(self, published: Published, name: str) -> None:
        self._published, self.name = published, name

    def text(self, label: str, quantity: str) -> str:
        key = Key(self.name, label, "measured", quantity)
        if key not in self._published:
            raise DataError(f"the published values lack {'/'.join(key)}")
        return self._published[key]

    def values(self, label: str, *quantities: str) -> Floats:
        return np.array([float(self.text(label, quantity)) for quantity in quantities])

    def bootstrap(self, label: str, omega: float, n: int, resamples: int, seed: int) -> Floats:
        """p-values of the printed statistics, under the printed estimate."""
        alpha, rng = shapes(self.values(label, *_M)), stream(seed, "printed", self.name, label)
        null = null_statistics(alpha, omega, n, find_method(label), resamples, rng)
        columns = [list(STATISTICS).index(name) for name in PAPER_STATISTICS]
        observed = self.values(label, *(f"{name}_stat" for name in PAPER_STATISTICS))
        return p_values(observed, null[:, columns])


def _implied_summary(maximum: Floats) -> Summary:
    """A summary with the given MLE. The likelihood of m is the same for all that have it."""
    alpha = shapes(maximum)
    return Summary(alpha / maximum[-1], digamma_gap(alpha), alpha * np.nan, np.array(np.nan))


def _sample_size(table: PrintedTable, label: str) -> float:
    """A difference of log-likelihoods is n times a function of the two estimates."""
    best, other = table.values("MLE_CFE", *_M), table.values(label, *_M)
    summary = _implied_summary(best)
    per_row = mean_loglik(shapes(best), 1.0, summary) - mean_loglik(shapes(other), 1.0, summary)
    return float((table.values("MLE_CFE", "loglik") - table.values(label, "loglik"))[0] / per_row)


def fit_unknowns(table: PrintedTable, resamples: int, seed: int) -> Row:
    """n from three log-likelihoods, then Ω from the CFE's three p-values."""
    sizes = {f"n_from_{label}": _sample_size(table, label) for label in ("CFE", "AEE_CFE")}
    if not 2 <= sizes["n_from_CFE"] <= 1000:
        raise DataError(f"the published log-likelihoods of {table.name} imply no plausible n")
    n = round(sizes["n_from_CFE"])  # the larger difference, which rounding disturbs least
    printed = table.values("CFE", *(f"{name}_p" for name in PAPER_STATISTICS))
    misfit = [
        ((table.bootstrap("CFE", omega, n, resamples, seed) - printed) ** 2).sum()
        for omega in _OMEGA_GRID
    ]
    return {"table": table.name, **sizes, "n": n, "omega": _OMEGA_GRID[np.argmin(misfit)]}


def _one_step(inputs: Floats) -> Floats:
    start, maximum = inputs.reshape(2, -1)
    return aee(project(start), _implied_summary(maximum)).m


def recompute(
    table: PrintedTable, n: int, omega: float, resamples: int, seed: int
) -> Iterator[Row]:
    """Predicted cells. `input_error` is how far the rounding of the inputs can move a value."""

    def row(label: str, quantity: str, value: float, input_error: float = 0.0) -> Row:
        names = {"table": table.name, "estimator": label, "quantity": quantity}
        return {**names, "value": value, "input_error": input_error}

    for start, one_step, maximum in TRACKS.values():
        printed = [table.text(label, quantity) for label in (start, maximum) for quantity in _M]
        inputs, nudges = np.array(printed, dtype=float), np.diag([*map(half_unit, printed)])
        m = _one_step(inputs)
        errors = np.sum([np.abs(_one_step(inputs + nudge) - m) for nudge in nudges], axis=0)
        yield from (row(one_step, *cell) for cell in zip(_M, m, errors, strict=True))
    for label in PAPER:
        if label != "CFE":
            p = table.bootstrap(label, omega, n, resamples, seed)
            yield from (row(label, f"{name}_p", p[i]) for i, name in enumerate(PAPER_STATISTICS))
