"""Test one sample. The null law of √n × statistic settles, so resamples need not grow with n."""

import math
from typing import NamedTuple

import numpy as np

from mnk.inference.bootstrap import Fitted, null_statistics, statistics
from mnk.inference.estimators import Estimate
from mnk.inference.pair_sums import work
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


def _has_another_law_at(size: int, sample: Increments, model: Fitted) -> bool:
    """Whether the estimator is unreliable at the smaller size, as the CFE can be."""
    doubt, estimate = model.method.doubt, Estimate(model.alpha, projected=False)
    return bool(doubt and doubt(model.method.label, estimate, summarise(sample), size))


class Tested(NamedTuple):
    observed: Floats  # one for each statistic
    null: Floats  # a row for each resample
    resample_size: int


def run_tests(
    sample: Increments,
    model: Fitted,
    *,
    resamples: int,
    rng: np.random.Generator,
    progress: Progress | None = None,
    full_size: bool = False,
) -> Tested:
    n = sample.n
    size = n if full_size else resample_size(n, sample.k)
    if size < n and _has_another_law_at(size, sample, model):
        size = n
    check_work(resamples, n, sample.k, size)
    observed = statistics(sample, model.alpha, model.omega, model.recording.step, rng)
    if size < n:
        model = model._replace(alpha=_as_far_from_the_bound(model.alpha, n, size), n=size)
    null = null_statistics(model, resamples=resamples, rng=rng, progress=progress)
    return Tested(observed, null * math.sqrt(size / n), size)
