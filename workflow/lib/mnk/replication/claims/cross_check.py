"""What the paper's two real-data tables imply about themselves, without the dataset.

`fit_unknowns` infers what the paper leaves out, and the cells that it uses are inputs.
`recompute` then predicts other cells, and only those count as cross-checked.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from mnk.errors import DataError
from mnk.inference.bootstrap import SIGNIFICANCE, Fitted, null_statistics, p_values
from mnk.inference.discrepancy import PAPER_STATISTICS, STATISTICS
from mnk.inference.estimators import aee, project
from mnk.inference.methods import PAPER, TRACKS, find_method
from mnk.model.likelihood import shapes
from mnk.model.summaries import Summary
from mnk.replication.search.printed_table import (
    SHAPES,
    PrintedTable,
    implied_summary,
    loss_per_row,
    sample_size,
    shape_places,
)
from mnk.seeds import stream
from mnk.types import Floats, Row

_HUNDREDTHS = range(180, 221)  # of Ω: within 10% of the 2 that the stated normalisation gives
_COARSE_STEP = 5
_STATED_OMEGA = 2.0  # two antennas, each of mean power 1
_POWER_FACTORS = (0.1, 0.5, 1, 2, 10)


class CrossCheck(NamedTuple):
    name: str  # of the table, in the outputs
    table: PrintedTable
    resamples: int
    seed: int

    def _per_statistic(self, label: str, suffix: str) -> Floats:
        return self.table.values(*((label, f"{name}_{suffix}") for name in PAPER_STATISTICS))

    def _null(self, label: str, omega: float, n: int) -> Floats:
        """The paper's statistics on resamples of the printed estimate."""
        alpha = project(self.table.m(label)).alpha
        rng = stream(self.seed, "printed", self.name, label)
        model = Fitted(alpha, omega, n, find_method(label))
        null = null_statistics(model, resamples=self.resamples, rng=rng)
        return null[:, [list(STATISTICS).index(name) for name in PAPER_STATISTICS]]

    def _rows(
        self, label: str, quantities: Sequence[str], values: Floats, errors: Floats
    ) -> Iterator[Row]:
        for quantity, value, error in zip(quantities, values, errors, strict=True):
            names = {"table": self.name, "estimator": label, "quantity": quantity}
            yield {**names, "value": value, "input_error": error}

    def _fit_omega(self, n: int) -> float:
        """The p-values move steadily with Ω, so the search is fine only around a coarse best."""
        printed, observed = self._per_statistic("CFE", "p"), self._per_statistic("CFE", "stat")

        @cache
        def misfit(hundredths: int) -> float:
            null = self._null("CFE", hundredths / 100, n)
            return float(((p_values(observed, null) - printed) ** 2).sum())

        coarse = min(_HUNDREDTHS[::_COARSE_STEP], key=misfit)
        nearby = [value for value in _HUNDREDTHS if abs(value - coarse) < _COARSE_STEP]
        return min(nearby, key=misfit) / 100

    def fit_unknowns(self) -> Row:
        """n from three log-likelihoods, then Ω from the CFE's three p-values."""
        sizes = {label: sample_size(self.table, label, "MLE_CFE") for label in ("CFE", "AEE_CFE")}
        least_blurred = min(sizes.values(), key=lambda size: size.error)
        n = round(least_blurred.n)
        if not 2 <= n <= 1000:
            raise DataError(f"the log-likelihoods of {self.table.name} imply no plausible n")
        implied = {f"n_from_{label}": size.n for label, size in sizes.items()}
        return {"table": self.name, **implied, "n": n, "omega": self._fit_omega(n)}

    def recompute(self, n: int, omega: float) -> Iterator[Row]:
        """Predicted numbers. Also, with a suffix, the p-values of the statistics read as labelled,
        and the value that each statistic must exceed to reject.

        `input_error` is how far the rounding of the inputs can move a value.
        """

        def one_step(inputs: Floats) -> Floats:
            start, maximum = inputs.reshape(2, -1)
            return aee(project(start), implied_summary(maximum)).m

        def loglik(inputs: Floats) -> Floats:
            best_loglik = inputs[:1]
            m, maximum = inputs[1:].reshape(2, -1)
            return best_loglik - n * loss_per_row(m, maximum)

        for track in TRACKS.values():
            inputs = shape_places(track.start, track.maximum)
            yield from self._rows(track.one_step, SHAPES, *self.table.apply(one_step, inputs))
        for label in ("MME", "AEE_MME"):  # those of the other track gave n
            inputs = [("MLE_MME", "loglik"), *shape_places(label, "MLE_MME")]
            yield from self._rows(label, ["loglik"], *self.table.apply(loglik, inputs))
        for label in (label for label in PAPER if label != "CFE"):  # the CFE's gave Ω
            observed, null = self._per_statistic(label, "stat"), self._null(label, omega, n)
            readings = {"": p_values(observed, null), "_as_labelled": p_values(observed, null**2)}
            for suffix, p in readings.items():
                quantities = [f"{name}_p{suffix}" for name in PAPER_STATISTICS]
                yield from self._rows(label, quantities, p, np.zeros(len(p)))
            critical = np.nanquantile(null, 1 - SIGNIFICANCE, axis=0)
            quantities = [f"{name}_critical" for name in PAPER_STATISTICS]
            yield from self._rows(label, quantities, critical, np.zeros(len(critical)))

    def summary(self, omega: float) -> Summary:
        """The moments of the authors' sample, which its MME, MLE and CFE fix once Ω is given."""
        mme, mle, cfe = (self.table.m(label) for label in ("MME", "MLE_MME", "CFE"))
        mean = omega * shapes(mme) / mme[-1]
        mean_log = implied_summary(mle).rescaled(omega).mean_log
        # The CFE solves mean(Δ log Δ) = β (α mean(log Δ) + 1), with β = Ω / m_k.
        mean_product = omega / cfe[-1] * (shapes(cfe) * mean_log + 1)
        return Summary(
            mean=mean,
            log_gap=np.log(mean) - mean_log,
            log_cov=mean_product / mean - mean_log,
            total_cv2=np.array(1 / mme[-1]),
        )

    def rescale(self, n: int, omega: float) -> Iterator[Row]:
        """The same sample's estimates in other units, at the fitted Ω and at the stated one."""
        for assumed in dict.fromkeys([omega, _STATED_OMEGA]):
            for factor, label in product(_POWER_FACTORS, PAPER):
                m = find_method(label).estimate(self.summary(assumed).rescaled(factor), n).m
                names = {"table": self.name, "omega": assumed, "power_factor": factor}
                yield {**names, "estimator": label, **dict(zip(SHAPES, m, strict=True))}
