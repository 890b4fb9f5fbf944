"""Test one sample. The null law of √n × statistic settles, so resamples need not grow with n."""

import math

import numpy as np

from mnk.inference.bootstrap import null_statistics, statistics
from mnk.inference.estimators import Estimate
from mnk.inference.methods import Method
from mnk.inference.pair_sums import work
from mnk.inference.recording import Recording
from mnk.limits import check_test
from mnk.model.increments import Increments
from mnk.model.likelihood import MIN_M1
from mnk.model.summaries import summarise
from mnk.types import Floats, Progress

ALWAYS_FULL_SIZE = 1000  # rows
_RESAMPLE_SIZE = 512
_MOST_BRANCHES = 8  # beyond that the pairs of a point with itself matter, and those do not settle


def resample_size(n: int, k: int) -> int:
    return _RESAMPLE_SIZE if n > ALWAYS_FULL_SIZE and k <= _MOST_BRANCHES else n


def check_work(resamples: int, n: int, k: int, size: int) -> None:
    check_test(resamples, once=work(n, k), each=work(size, k))


def _as_far_from_the_bound(alpha: Floats, n: int, size: int) -> Floats:
    """Move m_1 so that it is as many standard errors above ½ in a resample as in the sample."""
    out_of_reach = MIN_M1 + 3 / math.sqrt(size)  # five standard errors
    moved = min(MIN_M1 + (alpha[0] - MIN_M1) * math.sqrt(n / size), out_of_reach)
    return np.array([max(alpha[0], moved), *alpha[1:]])


def run_tests(
    sample: Increments,
    alpha: Floats,
    omega: float,
    method: Method,
    recording: Recording,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress | None = None,
    full_size: bool = False,
) -> tuple[Floats, Floats, int]:
    """The observed statistics, those of the resamples, and the rows in a resample."""
    n = sample.n
    size = n if full_size else resample_size(n, sample.k)
    # An estimator that is unreliable at the smaller size, as the CFE can be, has another law there.
    if (
        size < n
        and method.caution
        and method.caution(Estimate(alpha, False), summarise(sample), size)
    ):
        size = n
    check_work(resamples, n, sample.k, size)
    observed = statistics(sample, alpha, omega, recording.step, rng)
    drawn_from = _as_far_from_the_bound(alpha, n, size) if size < n else alpha
    null = null_statistics(drawn_from, omega, size, method, resamples, rng, progress, recording)
    return observed, null * math.sqrt(size / n), size
