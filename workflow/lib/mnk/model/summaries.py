"""The 3k + 1 numbers that every estimator needs from a sample."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from mnk.model.increments import Increments, from_values
from mnk.types import Floats, Kind

CONSTANT = 1e-26  # a log gap this small means that the powers differ only by rounding
_BLOCK_VALUES = 40_000


class Summary(NamedTuple):
    """Sample moments, with any leading batch axes.

    They are one-to-one with the paper's P, Q, R and the second moment of Y_k², but centred, and
    free of the unit except for `mean`, so that nothing overflows or cancels.
    """

    mean: Floats  # (..., k)  mean Δ_j
    log_gap: Floats  # (..., k)  log mean Δ_j − mean log Δ_j
    log_cov: Floats  # (..., k)  Cov(Δ_j, log Δ_j) / mean Δ_j
    total_cv2: Floats  # (...)  Var(Y_k²) / (mean Y_k²)², with divisor n

    @property
    def omega(self) -> Floats:
        """R, the mean of Y_k²: every method's estimate of Ω_k."""
        return self.mean.sum(axis=-1)

    @property
    def share(self) -> Floats:
        """mean Δ_j / R."""
        return self.mean / self.mean.sum(axis=-1, keepdims=True)

    @property
    def mean_log(self) -> Floats:
        """P_j, the mean of log Δ_j."""
        return np.log(self.mean) - self.log_gap

    def rows(self, index: slice | np.ndarray) -> "Summary":
        return Summary(*(field[index] for field in self))

    def rescaled(self, factor: float) -> "Summary":
        """The summary of the same sample with every power multiplied by `factor`."""
        return self._replace(mean=self.mean * factor)


def concatenate(batches: Sequence[Summary]) -> Summary:
    return Summary(*(np.concatenate(fields) for fields in zip(*batches, strict=True)))


def stack(singles: Sequence[Summary]) -> Summary:
    return Summary(*map(np.array, zip(*singles, strict=True)))


def summarise(sample: Increments, *, overwrite: bool = False) -> Summary:
    """`overwrite` saves a large temporary, and leaves `sample.ratio` unusable."""
    # einsum rather than BLAS, whose sums depend on the number of threads.
    n, weight = float(sample.n), sample.unit / sample.unit.sum()
    excess = np.subtract(sample.ratio, 1.0, out=sample.ratio if overwrite else None)
    mean_excess = np.einsum("j...n->...j", excess) / n
    mean_log = np.einsum("j...n->...j", sample.log_ratio) / n
    product = np.einsum("j...n,j...n->...j", excess, sample.log_ratio) / n
    total = np.einsum("j,j...->...", weight, excess)
    total_mean = np.vecdot(mean_excess, weight)
    total_variance = np.einsum("...n,...n->...", total, total) / n - total_mean**2
    mean, log_mean = 1 + mean_excess, np.log1p(np.maximum(mean_excess, -0.99))
    covariance = product - mean_excess * mean_log
    if np.count_nonzero(low := mean < 0.01):
        # At tiny shapes a whole sample can fall so far below its unit that 1 + excess rounds away.
        ratio = np.exp(sample.log_ratio) if overwrite else sample.ratio
        direct = np.einsum("j...n->...j", ratio) / n + np.finfo(float).tiny
        raw = np.einsum("j...n,j...n->...j", ratio, sample.log_ratio) / n
        mean, log_mean = np.where(low, direct, mean), np.where(low, np.log(direct), log_mean)
        covariance = np.where(low, raw - mean * mean_log, covariance)
    return Summary(
        mean=mean * sample.unit,
        log_gap=log_mean - mean_log,
        log_cov=covariance / mean,
        total_cv2=total_variance / np.vecdot(mean, weight) ** 2,
    )


def row_blocks(values: Floats) -> list[Floats]:
    """Views small enough for their temporaries to stay in cache."""
    rows = max(_BLOCK_VALUES // values.shape[1], 1024)
    return [values[start : start + rows] for start in range(0, len(values), rows)]


def pooled(each: Summary, weight: Floats) -> Summary:
    """The summary of several parts together, given each part's share of the rows."""
    mean = weight @ each.mean
    ratio, total = each.mean / mean, each.omega / mean.sum()
    return Summary(
        mean=mean,
        log_gap=weight @ (each.log_gap + (ratio - 1 - np.log(ratio))),
        log_cov=weight @ (ratio * each.log_cov + (ratio - 1) * (np.log(ratio) - each.log_gap)),
        total_cv2=weight @ (total**2 * each.total_cv2 + (total - 1) ** 2),
    )


def summarise_values(values: Floats, kind: Kind) -> Summary:
    """The summary of an (n, k) array in the support, pooled from blocks of rows."""
    blocks = row_blocks(values)
    parts = [summarise(from_values(block, kind)) for block in blocks]
    if len(parts) == 1:
        return parts[0]
    return pooled(stack(parts), np.array([len(block) for block in blocks]) / len(values))
