"""Uncertainty from contiguous batches of rows, which stay independent where rows do not."""

import numpy as np
import scipy

from mnk.inference.intervals import parameters
from mnk.inference.methods import Method
from mnk.model.summaries import CONSTANT, pooled, stack, summarise_values
from mnk.radio.recording import Prepared
from mnk.types import Floats

BATCHES = 10


def in_batches(rows: Floats) -> list[Floats]:
    return np.array_split(rows, min(BATCHES, len(rows)))


def student_quantile(n: int, level: float) -> float:
    """The standard errors on each side of an interval, where they come from n rows in batches."""
    return float(scipy.special.stdtrit(min(BATCHES, n) - 1, (1 + level) / 2))


@np.errstate(all="ignore")
def jackknife(sample: Prepared, method: Method) -> Floats | None:
    """The covariance of the parameters' logarithms, from leaving out each batch in turn.

    It is None if what remains has no estimate.
    """
    batches, n = in_batches(sample.values), len(sample.values)
    each = stack([summarise_values(batch, sample.values_kind) for batch in batches])
    sizes = np.array([len(batch) for batch in batches]) * (1 - np.eye(len(batches)))
    rest = stack([pooled(each, size / size.sum()) for size in sizes])
    if sample.recording.normalised:
        rest = rest._replace(mean=np.ones_like(rest.mean))
    if not (rest.log_gap.max(axis=1) > CONSTANT).all():
        return None
    rest = sample.recording.correct(rest, n)
    logs = np.log(parameters(method.estimate(rest, n).alpha, rest.omega))
    return (len(batches) - 1) * np.cov(logs.T, bias=True) if np.isfinite(logs).all() else None
