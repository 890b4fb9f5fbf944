"""Samples held as the paper's increments Δ_j = Y_j² − Y_{j−1}², the branch powers."""

import math
from typing import NamedTuple

import numpy as np

from mnk.errors import DataError
from mnk.model.gamma import Sampler, fill_strips
from mnk.types import Floats, Kind

DECIBEL = math.log(10) / 10  # in natural logarithms of power
_TINY = np.finfo(float).tiny


class Increments(NamedTuple):
    """Δ = unit × ratio, for one sample or a batch.

    A unit near each branch's mean keeps the arithmetic safe at any scale, and the logarithm is
    kept beside the ratio because it survives where the ratio underflows.
    """

    unit: Floats  # (k,)
    ratio: Floats  # (k, ..., n)
    log_ratio: Floats  # (k, ..., n)

    @property
    def k(self) -> int:
        return len(self.unit)

    @property
    def n(self) -> int:
        return self.ratio.shape[-1]

    def powers(self) -> Floats:
        """Δ, with the branch as the last axis."""
        return np.moveaxis(self.ratio, 0, -1) * self.unit

    def values(self, kind: Kind) -> Floats:
        """The sample as users hold it, with the branch as the last axis."""
        if kind == "db":
            return (np.moveaxis(self.log_ratio, 0, -1) + np.log(self.unit)) / DECIBEL
        powers = self.powers()
        if kind == "powers":
            return powers
        return np.sqrt(powers if kind == "amplitudes" else powers.cumsum(axis=-1))


def mean_powers(alpha: Floats, omega: float | Floats) -> Floats:
    """E Δ_j = α_j β, where β = Ω_k / m_k."""
    return alpha / alpha.sum(axis=-1, keepdims=True) * np.asarray(omega)[..., None]


def draw(
    alpha: Floats,
    omega: float,
    size: tuple[int, ...],
    rng: np.random.Generator,
    sampler: Sampler = fill_strips,
) -> Increments:
    """Independent Δ_j ~ Gamma(α_j, Ω_k / m_k); `size` is (..., n)."""
    log_ratio = np.empty((len(alpha), *size))
    for shape, branch in zip(alpha.tolist(), log_ratio.reshape(len(alpha), -1), strict=True):
        sampler(shape, rng, branch)
    return Increments(mean_powers(alpha, omega), np.exp(log_ratio), log_ratio)


def _factors(columns: Floats, kind: Kind) -> tuple[Floats, Floats]:
    """Two new arrays whose product is Δ: (a − b)(a + b) keeps the digits that a² − b² loses."""
    if kind != "cumulative":
        return columns.copy(), np.ones(columns.shape) if kind == "powers" else columns.copy()
    difference, total = np.empty((2, *columns.shape))
    difference[0] = total[0] = columns[0]
    np.subtract(columns[1:], columns[:-1], out=difference[1:])
    np.add(columns[1:], columns[:-1], out=total[1:])
    return difference, total


def _in_range(means: Floats) -> Floats:
    if not all(1e-300 < power < 1e300 for power in means.tolist()):
        raise DataError(
            "a branch's mean power is outside 1e-300 to 1e300; drop any value that marks a missing"
            " reading, such as 65535 dB, or else change the unit"
        )
    return means


def from_values(values: Floats, kind: Kind, unit: Floats | None = None) -> Increments:
    """The increments of an (n, k) array in the support. `unit` defaults to their means."""
    with np.errstate(over="ignore", divide="ignore"):
        if kind == "db":
            logs = np.multiply(values.T, DECIBEL, order="C")
            unit = _in_range(np.exp(logs).mean(axis=1)) if unit is None else unit
            logs -= np.log(unit)[:, None]
            return Increments(unit, np.exp(logs), logs)
        ratio, scratch = _factors(values.T, kind)
        if unit is None:
            unit = _in_range(np.einsum("jn,jn->j", ratio, scratch) / len(values))
        ratio /= unit[:, None]
        ratio *= scratch
        log_ratio = np.log(ratio, out=scratch)
        if ratio.min(initial=1) < _TINY:
            exact = np.log(_factors(values.T, kind)).sum(axis=0) - np.log(unit)[:, None]
            log_ratio = np.where(ratio < _TINY, exact, log_ratio)
    return Increments(unit, ratio, log_ratio)


def log_jacobian(values: Floats, kind: Kind) -> Floats:
    """log |∂Δ/∂values| for each row."""
    if kind == "powers":
        return np.zeros(values.shape[:-1])
    if kind == "db":
        return values.shape[-1] * math.log(DECIBEL) + DECIBEL * values.sum(axis=-1)
    return values.shape[-1] * math.log(2) + np.log(values).sum(axis=-1)
