"""Confidence intervals for (m_1, …, m_k, Ω_k). The last axis of a result is (lower, upper)."""

from numbers import Real

import numpy as np
import scipy

from mnk.errors import DataError
from mnk.inference.asymptotics import omega_deviation
from mnk.inference.bootstrap import Fitted, refits
from mnk.inference.methods import Method
from mnk.model.likelihood import MIN_M1
from mnk.model.special import digamma_gap
from mnk.model.summaries import Summary
from mnk.radio.recording import EXACT, Recording
from mnk.types import Floats, Progress


def check_level(level: object) -> None:
    if not isinstance(level, Real) or not 0 < float(level) < 1:
        raise DataError(f"level must lie strictly between 0 and 1, not {level!r}")


def parameters(alpha: Floats, omega: float | Floats) -> Floats:
    """θ = (m_1, …, m_k, Ω_k)."""
    return np.concatenate([alpha.cumsum(axis=-1), np.asarray(omega)[..., None]], axis=-1)


def _due_to_gains(alpha: Floats, method: Method) -> Floats:
    """The part of the shapes' limiting covariance that the branches' mean powers cause.

    Those are independent of all else in a gamma sample, so normalising removes just this part.
    """
    k, step = len(alpha), 1e-4
    gains = np.exp(step * np.array([1, -1])[:, None, None] * np.diag(alpha**-0.5))
    mean = gains * alpha * (k / alpha.sum())
    share = mean / mean.sum(axis=-1, keepdims=True)
    same = np.ones_like(mean)
    summary = Summary(
        mean, same * digamma_gap(alpha), same / alpha, (share**2 / alpha).sum(axis=-1)
    )
    up, down = method.estimate(summary, 10**12).m
    slope = (up - down) / (2 * step)
    return slope.T @ slope


def limiting_covariance(
    alpha: Floats, omega: Floats, method: Method, recording: Recording = EXACT
) -> tuple[Floats, Floats]:
    """That of the shapes, and the deviation of Ω. Only an exact recording takes a batch."""
    shapes, deviation = method.covariance(alpha, omega), omega_deviation(alpha, omega)
    if recording.normalised:
        shapes, deviation = shapes - _due_to_gains(alpha, method), 0 * deviation
        np.fill_diagonal(shapes, np.maximum(shapes.diagonal(), 0))
    if recording.window:
        shapes = shapes * (1 + 5 / (3 * recording.window))
    if recording.step:
        noise = recording.noise(alpha)
        shapes = shapes * np.mean((1 + noise) ** 2)
        deviation = deviation * np.sqrt(1 + noise @ (alpha + 1) / alpha.sum())
    return shapes, deviation


def standard_errors(
    alpha: Floats, omega: Floats, n: int, method: Method, recording: Recording = EXACT
) -> Floats:
    shapes, deviation = limiting_covariance(alpha, omega, method, recording)
    deviations = [np.sqrt(np.einsum("...jj->...j", shapes)), deviation[..., None]]
    return np.concatenate(deviations, axis=-1) / np.sqrt(n)


def wald_interval(theta: Floats, se: Floats, level: float) -> Floats:
    half_width = scipy.special.ndtri((1 + level) / 2) * se
    return np.stack([theta - half_width, theta + half_width], axis=-1)


def bootstrap_interval(
    model: Fitted,
    level: float,
    *,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress | None = None,
) -> Floats:
    """The basic bootstrap interval on the log scale, where θ̂/θ is nearly a pivot."""
    batches = refits(model, resamples=resamples, rng=rng, progress=progress)
    refitted = np.concatenate([parameters(shapes, power) for _, shapes, power in batches])
    theta = parameters(model.alpha, model.omega)
    # "weibull" takes order statistic (B + 1) p, which is exact for a pivot.
    tails = [(1 + level) / 2, (1 - level) / 2]
    # A refit fails where rounding makes a resample constant, which is as if its shapes were huge.
    failed = np.isnan(refitted).any(axis=1)
    failures_fill_a_tail = failed.sum() + 1 > (resamples + 1) * tails[1] + 1e-9
    if model.recording.is_coarse(model.alpha) or failures_fill_a_tail:
        raise DataError(
            "the step is too coarse for a bootstrap interval, because the resamples hardly vary; "
            "take the Wald interval as a rough guide"
        )
    refitted[failed] = refitted[~failed].max(axis=0)
    high, low = np.quantile(refitted, tails, axis=0, method="weibull")
    if low[0] <= MIN_M1:
        # The bound has cut off the lower tail of the refits, so mirror the upper one.
        low[:-1] = np.minimum(low, theta * (theta / high))[:-1]
    return np.stack([theta * (theta / high), theta * (theta / low)], axis=-1)
