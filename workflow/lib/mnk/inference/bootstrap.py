"""The parametric bootstrap: draw from a fitted model and refit with the same estimator."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from mnk.inference.discrepancy import batch_squared_discrepancy
from mnk.inference.methods import Method
from mnk.model.increments import Increments, draw, mean_powers
from mnk.model.summaries import Summary, summarise
from mnk.types import Floats, Progress

SIGNIFICANCE = 0.05  # the level at which the workflow counts rejections
_BATCH_ROWS = 8192  # observations per batch of resamples, to stay in cache


def to_unit_cube(sample: Increments, alpha: Floats, omega: float | Floats) -> Floats:
    """w = F_Γ(Δ_j; α_j, β), shaped like `sample.ratio`."""
    shape = np.moveaxis(alpha, -1, 0)[..., None]
    scale = np.moveaxis(alpha * (sample.unit / mean_powers(alpha, omega)), -1, 0)[..., None]
    w = scipy.special.gammainc(shape, sample.ratio * scale)
    if sample.log_ratio.min() < -600:
        # Δ underflows there, but F_Γ(x) = x^α / Γ(α + 1) need not be small.
        leading = shape * (sample.log_ratio + np.log(scale)) - scipy.special.gammaln(shape + 1)
        w = np.where(sample.log_ratio < -600, np.exp(np.minimum(leading, 0)), w)
    return w


class Observer:
    """How a sample is seen. The paper sees it as it is drawn; a subclass may alter it first."""

    def repeat(self, sample: Increments) -> Increments:
        """Treat resamples as the sample was treated."""
        return sample

    def correct(self, summary: Summary, n: int) -> Summary:
        """The summary that the sample would have had without that treatment."""
        return summary

    def squares(self, sample: Increments, alpha: Floats, omega: float | Floats) -> Floats:
        """The squared discrepancies from the fit, as (batch, statistics)."""
        w = to_unit_cube(sample, alpha, omega)
        return batch_squared_discrepancy(w.reshape(sample.k, -1, sample.n))

    def can_shrink_to(self, size: int, *, moves_m1: bool) -> bool:
        """Whether the treatment does to resamples of that size what it does to larger ones."""
        return True


AS_DRAWN = Observer()


class Fitted(NamedTuple):
    """A model to draw samples of n rows from, with the way to see and to refit them."""

    alpha: Floats
    omega: float
    n: int
    method: Method
    observer: Observer = AS_DRAWN


def statistics(
    sample: Increments, alpha: Floats, omega: float | Floats, observer: Observer = AS_DRAWN
) -> Floats:
    """The roots of the squared discrepancies, with one statistic along the last axis."""
    squares = observer.squares(sample, alpha, omega)
    return np.sqrt(np.maximum(squares, 0)).reshape(*sample.ratio.shape[1:-1], -1)


def refits(
    model: Fitted, *, resamples: int, rng: np.random.Generator, progress: Progress | None = None
) -> Iterator[tuple[Increments, Floats, Floats]]:
    """Batches of (resamples, refitted α, refitted Ω)."""
    alpha, omega, n, method, observer = model
    batch = max(1, _BATCH_ROWS // n)
    for start in range(0, resamples, batch):
        sample = observer.repeat(draw(alpha, omega, (min(batch, resamples - start), n), rng))
        summary = observer.correct(summarise(sample), n)
        yield sample, method.estimate(summary, n).alpha, summary.omega
        if progress:
            progress(len(summary.omega))


def null_statistics(
    model: Fitted, *, resamples: int, rng: np.random.Generator, progress: Progress | None = None
) -> Floats:
    """The statistics of each resample, one row each; NaN where its refit is undefined."""
    batches = refits(model, resamples=resamples, rng=rng, progress=progress)
    return np.concatenate([statistics(*batch, model.observer) for batch in batches])


def exceedances(observed: Floats, null: Floats) -> Floats:
    """A failed refit counts as one, which is the cautious choice."""
    return (~(null < observed)).sum(axis=0)


def p_values(observed: Floats, null: Floats) -> Floats:
    """(1 + exceedances) / (B + 1)."""
    return (1 + exceedances(observed, null)) / (len(null) + 1)
