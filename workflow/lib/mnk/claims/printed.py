"""What the paper's two real-data tables imply about themselves, without the dataset.

`fit_unknowns` infers what the paper leaves out, and the cells that it uses are inputs.
`recompute` then predicts other cells, and only those count as checked.
"""

from collections.abc import Callable, Iterator, Sequence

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

    def per_statistic(self, label: str, suffix: str) -> Floats:
        return self.values(label, *(f"{name}_{suffix}" for name in PAPER_STATISTICS))

    def null(self, label: str, omega: float, n: int, resamples: int, seed: int) -> Floats:
        """The paper's statistics on resamples of the printed estimate."""
        alpha, rng = shapes(self.values(label, *_M)), stream(seed, "printed", self.name, label)
        null = null_statistics(alpha, omega, n, find_method(label), resamples, rng)
        return null[:, [list(STATISTICS).index(name) for name in PAPER_STATISTICS]]


def _implied_summary(maximum: Floats) -> Summary:
    """A summary with the given MLE. The likelihood of m is the same for all that have it."""
    alpha = shapes(maximum)
    return Summary(alpha / maximum[-1], digamma_gap(alpha), alpha * np.nan, np.array(np.nan))


def _loss_per_row(m: Floats, maximum: Floats) -> float:
    """How far the log-likelihood of one row lies below its maximum."""
    summary = _implied_summary(maximum)
    return float(mean_loglik(shapes(maximum), 1.0, summary) - mean_loglik(shapes(m), 1.0, summary))


def sample_size(table: PrintedTable, label: str) -> float:
    """A difference of log-likelihoods is n times a function of the two estimates."""
    loss = float(table.text("MLE_CFE", "loglik")) - float(table.text(label, "loglik"))
    return loss / _loss_per_row(table.values(label, *_M), table.values("MLE_CFE", *_M))


def fit_unknowns(table: PrintedTable, resamples: int, seed: int) -> Row:
    """n from three log-likelihoods, then Ω from the CFE's three p-values."""
    sizes = {f"n_from_{label}": sample_size(table, label) for label in ("CFE", "AEE_CFE")}
    if not 2 <= sizes["n_from_CFE"] <= 1000:
        raise DataError(f"the published log-likelihoods of {table.name} imply no plausible n")
    n = round(sizes["n_from_CFE"])  # the larger difference, which rounding disturbs least
    printed, observed = table.per_statistic("CFE", "p"), table.per_statistic("CFE", "stat")
    nulls = (table.null("CFE", omega, n, resamples, seed) for omega in _OMEGA_GRID)
    misfit = [((p_values(observed, null) - printed) ** 2).sum() for null in nulls]
    return {"table": table.name, **sizes, "n": n, "omega": _OMEGA_GRID[np.argmin(misfit)]}


def _with_input_error(
    formula: Callable[[Floats], Floats], printed: list[str]
) -> tuple[Floats, Floats]:
    """A formula of printed numbers, and how far their rounding can move it."""
    inputs, nudges = np.array(printed, dtype=float), np.diag([half_unit(text) for text in printed])
    value = formula(inputs)
    return value, np.sum([np.abs(formula(inputs + nudge) - value) for nudge in nudges], axis=0)


def recompute(
    table: PrintedTable, n: int, omega: float, resamples: int, seed: int
) -> Iterator[Row]:
    """Predicted numbers, and p-values under two other readings, whose quantities have a suffix."""

    def rows(
        label: str, quantities: Sequence[str], values: Floats, errors: Floats | None = None
    ) -> Iterator[Row]:
        for i, quantity in enumerate(quantities):
            names = {"table": table.name, "estimator": label, "quantity": quantity}
            yield {**names, "value": values[i], "input_error": 0.0 if errors is None else errors[i]}

    def texts(*labels: str) -> list[str]:
        return [table.text(label, quantity) for label in labels for quantity in _M]

    def one_step(inputs: Floats) -> Floats:
        start, maximum = inputs.reshape(2, -1)
        return aee(project(start), _implied_summary(maximum)).m

    def loglik(inputs: Floats) -> Floats:
        best, (m, maximum) = inputs[:1], inputs[1:].reshape(2, -1)
        return best - n * _loss_per_row(m, maximum)

    for track in TRACKS.values():
        yield from rows(
            track.one_step, _M, *_with_input_error(one_step, texts(track.start, track.maximum))
        )
    for label in ("MME", "AEE_MME"):  # those of the other track gave n
        inputs = [table.text("MLE_MME", "loglik"), *texts(label, "MLE_MME")]
        yield from rows(label, ["loglik"], *_with_input_error(loglik, inputs))
    nulls = {
        label: table.null(label, omega, n, resamples, seed) for label in PAPER if label != "CFE"
    }
    for label, null in nulls.items():
        observed = table.per_statistic(label, "stat")
        readings = {"": p_values(observed, null), "_as_labelled": p_values(observed, null**2)}
        if label == "AEE_CFE":
            readings["_under_mle"] = p_values(observed, nulls["MLE_CFE"])
        for suffix, p in readings.items():
            yield from rows(label, [f"{name}_p{suffix}" for name in PAPER_STATISTICS], p)
