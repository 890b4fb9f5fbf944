"""What happens between the channel and the fit: rounding in decibels, and equation (19).

docs/methods.md derives the corrections.
"""

import math
from numbers import Real
from typing import NamedTuple

import numpy as np

from mnk.errors import DataError
from mnk.inference.notices import StepWithoutDecibels
from mnk.model.increments import DECIBEL, Increments, from_values
from mnk.model.summaries import Summary
from mnk.types import Floats, Kind
from mnk.wording import Refusal

_USUAL_STEPS = (1.0, 0.5, 0.25, 0.1)
_COARSE = 1.5**2 / 12  # a step of 1.5 standard deviations
_MOST_REMOVED = 0.8
_FINEST = 0.02  # dB; rounding this fine moves m = 1,000 by under 0.2%


def find_resolution(decibels: Floats) -> float:
    """The step of the grid that each column lies on, at its own offset; 0 if there is none."""
    head = decibels[:2000]
    jumps = np.diff(np.sort(head, axis=0), axis=0)
    jumps = jumps[jumps > 1e-4]  # smaller ones are the noise of single precision
    if not len(jumps):
        return 0.0
    # A few values lie on some coarse grid by chance, so only the usual steps are tried for them.
    steps = _USUAL_STEPS if head.size < 20 else (jumps.min() / np.arange(1, 13)).tolist()
    for rough in filter(lambda step: step >= _FINEST, steps):
        multiples = np.round(jumps / rough)
        if not multiples.any() or np.abs(jumps / rough - multiples).max() > 0.05:
            continue
        step = float(f"{jumps.sum() / multiples.sum():.5g}")
        places = (decibels - decibels[0]) / step
        if np.abs(places - np.round(places)).max() < 0.02:
            return step
    return 0.0


class Recording(NamedTuple):
    step: float = 0.0  # of the rounding, in natural logarithms of power
    grid: Floats | None = None  # the logarithm of one recordable power of each branch
    normalised: bool = False

    @classmethod
    def rounded(cls, resolution: float, first_row: Floats) -> "Recording":
        """Both in decibels."""
        return cls(resolution * DECIBEL, first_row * DECIBEL) if resolution else cls()

    @property
    def _inflation(self) -> float:
        """What rounding multiplies the mean power by."""
        return math.sinh(self.step / 2) / (self.step / 2) if self.step else 1.0

    def _normalise(self, sample: Increments) -> Increments:
        mean = sample.ratio.mean(axis=-1, keepdims=True) / self._inflation + np.finfo(float).tiny
        return Increments(np.ones(sample.k), sample.ratio / mean, sample.log_ratio - np.log(mean))

    def repeat(self, sample: Increments) -> Increments:
        """Treat resamples as the sample was treated."""
        if self.grid is not None:
            offset = (self.grid - np.log(sample.unit)).reshape(-1, *[1] * (sample.ratio.ndim - 1))
            logs = np.round((sample.log_ratio - offset) / self.step) * self.step + offset
            sample = Increments(sample.unit, np.exp(logs), logs)
        return self._normalise(sample) if self.normalised else sample

    def correct(self, summary: Summary) -> Summary:
        """Sheppard's corrections: the summary that the sample would have had without rounding."""
        if not self.step:
            return summary
        half = self.step / 2
        excess = half / math.tanh(half) - 1  # what it adds to Cov(Δ, log Δ)/EΔ, and to EΔ²/(EΔ)²
        gap, squares = math.log(self._inflation), np.vecdot(summary.share, summary.share)
        # Where rounding could account for nearly all the spread, some is left, and `fit` warns.
        seen = np.vecdot(summary.share, summary.log_gap) / gap
        varies = seen > 1e-9
        part = np.where(varies, np.minimum(_MOST_REMOVED * seen, 1), np.nan)
        return Summary(
            mean=summary.mean / self._inflation,
            log_gap=summary.log_gap - gap * part[..., None],
            log_cov=summary.log_cov - excess * part[..., None],
            total_cv2=(summary.total_cv2 - excess * part * squares) / (1 + excess * part),
        )

    def noise(self, alpha: Floats) -> Floats:
        """The variance that rounding adds to each branch's log-power, as a share of about 1/α."""
        return alpha * self.step**2 / 12

    def is_coarse(self, alpha: Floats) -> bool:
        return bool(self.step and self.noise(alpha).max() > _COARSE)


EXACT = Recording()


class Prepared(NamedTuple):
    """A checked sample as it was given, and as it is fitted."""

    given: Floats
    kind: Kind
    values: Floats
    values_kind: Kind
    resolution: float | None  # in decibels; None for a linear kind
    recording: Recording
    from_complex: bool = False

    @property
    def could_be_decibels(self) -> bool:
        """Whether values that are given as linear may really be decibels."""
        is_cumulated = self.kind == "cumulative" and self.given.shape[1] > 1
        return self.kind != "db" and not is_cumulated and not self.from_complex

    def increments(self) -> Increments:
        return from_values(self.values, self.values_kind)


def prepare(
    values: Floats,
    kind: Kind,
    *,
    resolution: float | None = None,
    normalise: bool = False,
    from_complex: bool = False,
) -> Prepared:
    if resolution is not None and kind != "db":
        raise Refusal(StepWithoutDecibels())
    if resolution is not None and not (isinstance(resolution, Real) and 0 <= resolution <= 20):
        raise DataError(f"the resolution must be from 0 to 20 dB, not {resolution!r}")
    recording = EXACT
    if kind == "db":
        resolution = find_resolution(values) if resolution is None else float(resolution)
        recording = Recording.rounded(resolution, values[0])
    if not normalise:
        return Prepared(values, kind, values, kind, resolution, recording, from_complex)
    sample = recording._normalise(from_values(values, kind))
    grid = sample.log_ratio[:, 0] if recording.step else None
    powers = np.maximum(sample.powers(), np.finfo(float).tiny)
    return Prepared(
        values,
        kind,
        powers,
        "powers",
        resolution,
        Recording(recording.step, grid, True),
        from_complex,
    )
