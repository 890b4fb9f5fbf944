"""The parametric bootstrap: draw from a fitted model and refit with the same estimator."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import scipy

from mnk.inference.discrepancy import batch_squared_discrepancy
from mnk.inference.methods import Method
from mnk.model.increments import Increments, draw, mean_powers
from mnk.model.summaries import summarise
from mnk.radio.recording import EXACT, Recording
from mnk.radio.rounded import mean_squared_discrepancy
from mnk.types import Floats, Progress

SIGNIFICANCE = 0.05  # the level at which the workflow counts rejections
_UNSEEN_ROUNDING = 0.01  # n × its noise; the ties then add under 2% to a squared discrepancy
_BATCH_ROWS = 8192  # observations per batch of resamples, to stay in cache


class Fitted(NamedTuple):
    """A model to draw samples of n rows from, with the way to record and to refit them."""

    alpha: Floats
    omega: float
    n: int
    method: Method
    recording: Recording = EXACT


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


def _against_the_fit(sample: Increments, alpha: Floats, omega: float | Floats) -> Floats:
    """log(Δ_j / its fitted mean), shaped like `sample.ratio`."""
    offset = np.log(sample.unit / mean_powers(alpha, omega))
    return sample.log_ratio + np.moveaxis(offset, -1, 0)[..., None]


def statistics(
    sample: Increments, alpha: Floats, omega: float | Floats, recording: Recording = EXACT
) -> Floats:
    """The roots of the squared discrepancies, with one statistic along the last axis."""
    k, *batch, n = sample.ratio.shape
    shapes = np.moveaxis(alpha, -1, 0).reshape(k, -1)
    if recording.step and not (n * recording.noise(shapes) < _UNSEEN_ROUNDING).all():
        log_ratio = _against_the_fit(sample, alpha, omega).reshape(k, -1, n)
        squares = mean_squared_discrepancy(log_ratio, shapes, recording)
    elif recording.window:
        log_ratio = _against_the_fit(sample, alpha, omega).reshape(k, -1, n)
        squares = batch_squared_discrepancy(recording.cdf(shapes[..., None], log_ratio, n))
    else:
        squares = batch_squared_discrepancy(to_unit_cube(sample, alpha, omega).reshape(k, -1, n))
    return np.sqrt(np.maximum(squares, 0)).reshape(*batch, -1)


def refits(
    model: Fitted, *, resamples: int, rng: np.random.Generator, progress: Progress | None = None
) -> Iterator[tuple[Increments, Floats, Floats]]:
    """Batches of (resamples, refitted α, refitted Ω)."""
    alpha, omega, n, method, recording = model
    batch = max(1, _BATCH_ROWS // n)
    for start in range(0, resamples, batch):
        sample = recording.repeat(draw(alpha, omega, (min(batch, resamples - start), n), rng))
        summary = recording.correct(summarise(sample), n)
        yield sample, method.estimate(summary, n).alpha, summary.omega
        if progress:
            progress(len(summary.omega))


def null_statistics(
    model: Fitted, *, resamples: int, rng: np.random.Generator, progress: Progress | None = None
) -> Floats:
    """The statistics of each resample, one row each; NaN where its refit is undefined."""
    batches = refits(model, resamples=resamples, rng=rng, progress=progress)
    return np.concatenate([statistics(*batch, model.recording) for batch in batches])


def exceedances(observed: Floats, null: Floats) -> Floats:
    """A failed refit counts as one, which is the cautious choice."""
    return (~(null < observed)).sum(axis=0)


def p_values(observed: Floats, null: Floats) -> Floats:
    """(1 + exceedances) / (B + 1)."""
    return (1 + exceedances(observed, null)) / (len(null) + 1)
