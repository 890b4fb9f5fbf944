"""What happens between the channel and the fit: rounding, a local mean, and equation (19).

docs/methods.md derives the corrections.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mnk.errors import DataError
from mnk.findings import Finding
from mnk.inference.bootstrap import Observer
from mnk.inference.discrepancy import batch_squared_discrepancy
from mnk.inference.intervals import limiting_covariance
from mnk.inference.methods import Method
from mnk.model.increments import DECIBEL, Increments, from_values, mean_powers
from mnk.model.special import digamma_gap
from mnk.model.summaries import Summary, row_blocks
from mnk.model.validation import checked_sample
from mnk.radio.local_mean import divide_by_local_mean, leverage, ratio_cdf, widened, widened_gap
from mnk.radio.rounded import Grid, mean_squared_discrepancy
from mnk.types import Flags, Floats, Kind
from mnk.wording import PYTHON, Dialect, Options, Refusal

_USUAL_STEPS = (1.0, 0.5, 0.25, 0.1)
SHORTEST_WINDOW = 5
_COARSE = 1.5**2 / 12  # a step of 1.5 standard deviations
_MOST_REMOVED = 0.8
_UNSEEN_ROUNDING = 0.01  # n × its noise; the ties then add under 2% to a squared discrepancy
_SUBSTEPS = 4  # a local mean takes readings off their grid, so they are placed on a finer one
_WINDOWS = 4  # of a local mean, in a resample
_FINEST = 0.02  # dB; rounding this fine moves m = 1,000 by under 0.2%


def find_resolution(decibels: Floats) -> float:
    """The step of the grid that each column lies on, at its own offset; 0 if there is none."""
    head = decibels[:2000]
    jumps = np.diff(np.sort(head, axis=0), axis=0)
    is_a_jump = jumps > 1e-4  # smaller ones are the noise of single precision
    if not len(jumps := jumps[is_a_jump]):
        return 0.0
    # A few values lie on some coarse grid by chance, and two levels always do.
    shows_a_grid = head.size >= 20 and is_a_jump.sum(axis=0).max() > 1
    own_steps = (jumps.min() / np.arange(1, 13)).tolist() if shows_a_grid else []
    for rough in filter(lambda step: step >= _FINEST, [*own_steps, *_USUAL_STEPS]):
        multiples = np.round(jumps / rough)
        is_seen = multiples.any() if rough < 1.01 else np.count_nonzero(multiples == 1) > 1
        if not is_seen or np.abs(jumps / rough - multiples).max() > 0.05:
            continue
        step = float(f"{jumps.sum() / multiples.sum():.5g}")
        blocks = ((block - decibels[0]) / step for block in row_blocks(decibels))
        if all(np.abs(places - np.round(places)).max() < 0.02 for places in blocks):
            return step
    return 0.0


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


@dataclass(frozen=True, eq=False)
class Recording(Observer):
    step: float = 0.0  # of the rounding, in natural logarithms of power
    grid: Floats | None = None  # the logarithm of one recordable power of each branch
    normalised: bool = False
    window: int = 0  # the rows in a local mean; each branch is then normalised too

    @property
    def decibels(self) -> float:
        """The step, in the unit of the readings."""
        return self.step / DECIBEL

    @property
    def inflation(self) -> float:
        """What rounding multiplies the mean power by."""
        return math.sinh(self.step / 2) / (self.step / 2) if self.step else 1.0

    def levelled(self, sample: Increments) -> Increments:
        """With each branch divided by its local mean, if there is one, and then by its mean."""
        if self.window:
            sample = divide_by_local_mean(sample, self.window)
        mean = sample.ratio.mean(axis=-1, keepdims=True) / self.inflation + np.finfo(float).tiny
        return Increments(np.ones(sample.k), sample.ratio / mean, sample.log_ratio - np.log(mean))

    def repeat(self, sample: Increments) -> Increments:
        if self.grid is not None:
            offset = (self.grid - np.log(sample.unit)).reshape(-1, *[1] * (sample.ratio.ndim - 1))
            logs = np.round((sample.log_ratio - offset) / self.step) * self.step + offset
            sample = Increments(sample.unit, np.exp(logs), logs)
        return self.levelled(sample) if self.normalised else sample

    def correct(self, summary: Summary, n: int) -> Summary:
        if self.window:
            summary = widened(summary, leverage(self.window, n))
        return self._without_rounding(summary)

    def own_gaps(self, log_gap: Floats, n: int) -> Floats:
        """`correct`, for the log gap of each branch on its own."""
        if self.window:
            log_gap = widened_gap(log_gap, leverage(self.window, n))
        return log_gap - np.minimum(math.log(self.inflation), _MOST_REMOVED * log_gap)

    def cdf(self, shape: Floats, log_ratio: Floats, n: int) -> Floats:
        """That of a branch's power before rounding, at the logarithm of its ratio to the mean."""
        if self.window:
            return ratio_cdf(shape, np.exp(log_ratio), leverage(self.window, n))
        return scipy.special.gammainc(shape, shape * np.exp(log_ratio))

    def squares(self, sample: Increments, alpha: Floats, omega: float | Floats) -> Floats:
        k, n = sample.k, sample.n
        shapes = np.moveaxis(alpha, -1, 0).reshape(k, -1)
        shows_steps = self.step and not (n * self.noise(shapes) < _UNSEEN_ROUNDING).all()
        if not shows_steps and not self.window:
            return super().squares(sample, alpha, omega)
        offset = np.moveaxis(np.log(sample.unit / mean_powers(alpha, omega)), -1, 0)
        against_the_fit = (sample.log_ratio + offset[..., None]).reshape(k, -1, n)
        if shows_steps:
            grid = Grid(self.step, self.step / (_SUBSTEPS if self.window else 1), self.cdf)
            return mean_squared_discrepancy(against_the_fit, shapes, grid)
        return batch_squared_discrepancy(self.cdf(shapes[..., None], against_the_fit, n))

    def can_shrink_to(self, size: int, *, moves_m1: bool) -> bool:
        if self.normalised and moves_m1:  # normalised branches must keep one shape
            return False
        # With both rounding and a local mean the transform is inexact, by as much in any sample.
        return not (self.window and (self.step or size < _WINDOWS * self.window))

    def covariance(self, alpha: Floats, omega: Floats, method: Method) -> tuple[Floats, Floats]:
        """The limiting covariance of the shapes, and the deviation of Ω."""
        shapes, deviation = limiting_covariance(alpha, omega, method)
        if self.normalised:
            shapes, deviation = shapes - _due_to_gains(alpha, method), 0 * deviation
            np.fill_diagonal(shapes, np.maximum(shapes.diagonal(), 0))
        if self.window:
            shapes = shapes * (1 + 5 / (3 * self.window))
        if self.step:
            noise = self.noise(alpha)
            shapes = shapes * np.mean((1 + noise) ** 2)
            deviation = deviation * np.sqrt(1 + noise @ (alpha + 1) / alpha.sum())
        return shapes, deviation

    def _without_rounding(self, summary: Summary) -> Summary:
        """Sheppard's corrections: the summary that the sample would have had without rounding."""
        if not self.step:
            return summary
        half = self.step / 2
        excess = half / math.tanh(half) - 1  # what it adds to Cov(Δ, log Δ)/EΔ, and to EΔ²/(EΔ)²
        gap, squares = math.log(self.inflation), np.vecdot(summary.share, summary.share)
        # Where rounding could account for nearly all the spread, some is left, and `fit` warns.
        seen = np.vecdot(summary.share, summary.log_gap) / gap
        varies = seen > 1e-9
        part = np.where(varies, np.minimum(_MOST_REMOVED * seen, 1), np.nan)
        return Summary(
            mean=summary.mean / self.inflation,
            log_gap=summary.log_gap - gap * part[..., None],
            log_cov=summary.log_cov - excess * part[..., None],
            total_cv2=(summary.total_cv2 - excess * part * squares) / (1 + excess * part),
        )

    def noise(self, alpha: Floats) -> Floats:
        """The variance that rounding adds to each branch's log-power, as a share of about 1/α."""
        return alpha * self.step**2 / 12

    def too_coarse(self, alpha: Floats) -> Flags:
        return self.noise(alpha) > _COARSE

    def is_coarse(self, alpha: Floats) -> bool:
        return bool(self.step and self.too_coarse(alpha).any())


class Prepared(NamedTuple):
    """A checked sample as it was given, and as it is fitted."""

    given: Floats
    kind: Kind
    values: Floats
    values_kind: Kind
    resolution: float | None  # in decibels; None for a linear kind
    recording: Recording
    zeros_dropped: int = 0  # rows that the front end left out for a power of zero
    doubts: Sequence[Finding] = ()  # that the front end has of it
    dialect: Dialect = PYTHON  # in which the front end words a warning

    @property
    def is_cumulated(self) -> bool:
        return self.kind == "cumulative" and self.given.shape[1] > 1

    def worded(self, findings: Sequence[Finding]) -> tuple[str, ...]:
        return tuple(found.words(self.dialect) for found in findings)

    def increments(self) -> Increments:
        return from_values(self.values, self.values_kind)


def _checked_window(local_mean: object, n: int) -> int:
    if local_mean is None:
        return 0
    if not isinstance(local_mean, Integral) or not SHORTEST_WINDOW <= int(local_mean) <= n:
        raise DataError(
            f"the local mean must span a whole number of rows, at least {SHORTEST_WINDOW} and at"
            f" most the {n:,} that there are, not {local_mean!r}"
        )
    return int(local_mean)


def prepare(
    data: ArrayLike,
    kind: Kind,
    *,
    resolution: float | None = None,
    normalise: bool = False,
    local_mean: int | None = None,
) -> Prepared:
    values = checked_sample(data, kind)
    if resolution is not None and kind != "db":
        raise Refusal("a resolution is a step in decibels; it needs ", Options(kind="db"))
    if resolution is not None and not (isinstance(resolution, Real) and 0 <= resolution <= 20):
        raise DataError(f"the resolution must be from 0 to 20 dB, not {resolution!r}")
    window, recording = _checked_window(local_mean, len(values)), Recording()
    if kind == "db":
        resolution = find_resolution(values) if resolution is None else float(resolution)
    if resolution:
        recording = Recording(resolution * DECIBEL, values[0] * DECIBEL)
    as_given = Prepared(values, kind, values, kind, resolution, recording)
    if not (normalise or window):
        return as_given
    recording = replace(recording, normalised=True, window=window)
    sample = recording.levelled(as_given.increments())
    if recording.step:
        recording = replace(recording, grid=sample.log_ratio[:, 0])
    powers = np.maximum(sample.powers(), np.finfo(float).tiny)
    return as_given._replace(values=powers, values_kind="powers", recording=recording)
