"""A sample as the checks read it. Arrays have a row for each branch that varies."""

from functools import cached_property

import numpy as np

from mnk.model.increments import Increments, from_values
from mnk.radio.dependence import Dependence, dispersion_of_scores
from mnk.radio.local_mean import divide_by_local_mean
from mnk.radio.recording import Prepared
from mnk.radio.rounded import Tally, tally
from mnk.types import Flags, Floats

_LEAST_SPREAD = 1e-5  # of the log-powers; below it, the checks would see their own rounding errors
_ENOUGH_ROWS = 32_749  # to show any misfit that matters; a prime, to fall in step with no cycle


def some_rows(n: int) -> np.ndarray | slice:
    """Spread over the whole log, and no more than a check needs."""
    return np.arange(_ENOUGH_ROWS) * n // _ENOUGH_ROWS if n > _ENOUGH_ROWS else slice(None)


def log_gaps(logs: Floats) -> Floats:
    """The logarithm of each branch's mean power, less its mean logarithm."""
    return np.log(np.exp(logs).mean(axis=1)) - logs.mean(axis=1)


def levelled(logs: Floats, window: int) -> Floats:
    """Less their local mean, if there is a window."""
    if not window:
        return logs
    powers = Increments(np.ones(len(logs)), np.exp(logs), logs)
    return divide_by_local_mean(powers, window).log_ratio


class View:
    def __init__(self, sample: Prepared) -> None:
        self.sample, self.recording, self.n = sample, sample.recording, len(sample.given)
        means, _, logs = from_values(sample.given, sample.kind)
        spread = np.ptp(logs, axis=1)
        self.constant = tuple(np.flatnonzero(spread < 1e-12).tolist())
        varies = spread > _LEAST_SPREAD
        self.names: list[int] = np.flatnonzero(varies).tolist()
        self.means = means[varies] / self.recording.inflation
        self.logs = logs if varies.all() else logs[varies]  # of each power over its branch's mean

    def named(self, found: Flags) -> tuple[int, ...]:
        return tuple(self.names[j] for j in np.flatnonzero(found))

    def dependence_after(self, window: int, every: int = 1) -> Dependence:
        """As it would be with a local mean and a thinning."""
        return Dependence(levelled(self.logs[:, ::every], window), window)

    @cached_property
    def fading(self) -> Floats:
        return levelled(self.logs, self.recording.window)

    @cached_property
    def dependence(self) -> Dependence:
        return Dependence(self.fading, self.recording.window)

    @cached_property
    def correlations(self) -> Floats:
        """Between the branches, with zeros on the diagonal."""
        return self.dependence.scores @ self.dependence.scores.T * (1 - np.eye(len(self.names)))

    @cached_property
    def independent_rows(self) -> float:
        """What a test may count on in `some_rows`. Ten batches can show only half a dispersion."""
        if not self.dependence.neighbours.any():
            return min(self.n, _ENOUGH_ROWS)
        dispersion = max(dispersion_of_scores(self.dependence.scores).max(), 1)
        return min(self.n / (2 * dispersion), _ENOUGH_ROWS)

    @cached_property
    def readings(self) -> list[Tally]:
        """Of every column as it was given."""
        return [tally(column) for column in self.sample.given.T]
