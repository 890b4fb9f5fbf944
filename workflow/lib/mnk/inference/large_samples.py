"""Test one sample. The null law of √n × statistic settles, so resamples need not grow with n."""

import math
from typing import NamedTuple

import numpy as np

from mnk.inference.bootstrap import Fitted, null_statistics, statistics
from mnk.inference.estimators import Estimate
from mnk.inference.methods import find_method
from mnk.inference.workload import check_work, resample_size
from mnk.model.increments import Increments
from mnk.model.likelihood import MIN_M1, shapes
from mnk.model.summaries import summarise
from mnk.types import Floats, Progress

_SECOND_TRY = 32  # times the rows, so that a huge sample is not drawn at full size for nothing
_LINEAR_ERROR = 0.125


def _out_of_reach(size: int) -> float:
    """An m_1 that is five standard errors above its bound."""
    return MIN_M1 + 3 / math.sqrt(size)


def _as_far_from_the_bound(alpha: Floats, n: int, size: int) -> Floats:
    """Move m_1 so that it is as many standard errors above ½ in a resample as in the sample."""
    moved = min(MIN_M1 + (alpha[0] - MIN_M1) * math.sqrt(n / size), _out_of_reach(size))
    return np.array([max(alpha[0], moved), *alpha[1:]])


def _start_is_rough_at(size: int, model: Fitted) -> bool:
    """Whether a closed form's relative error in some branch's shape is too large to be linear."""
    if model.method.solver == "Newton":
        return False
    start = find_method(model.method.start or model.method.label)
    of_m = start.covariance(model.alpha, np.asarray(model.omega))
    of_alpha = shapes(shapes(of_m).T).diagonal()
    return not (np.sqrt(of_alpha / size) < _LINEAR_ERROR * model.alpha).all()


def _has_settled_at(size: int, sample: Increments, model: Fitted) -> bool:
    """Whether resamples of that size have the null law of larger ones."""
    doubt, estimate = model.method.doubt, Estimate(model.alpha, projected=False)
    if doubt and doubt(model.method.label, estimate, summarise(sample), size):
        return False
    if not model.observer.can_shrink_to(size, moves_m1=model.alpha[0] < _out_of_reach(size)):
        return False
    return not _start_is_rough_at(size, model)


def _size_to_draw(sample: Increments, model: Fitted) -> int:
    smallest = resample_size(sample.n, sample.k)
    for size in (smallest, _SECOND_TRY * smallest):
        if size < sample.n and _has_settled_at(size, sample, model):
            return size
    return sample.n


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
    size = n if full_size else _size_to_draw(sample, model)
    check_work(resamples, n, sample.k, size)
    observed = statistics(sample, model.alpha, model.omega, model.observer)
    if size < n:
        model = model._replace(alpha=_as_far_from_the_bound(model.alpha, n, size), n=size)
    null = null_statistics(model, resamples=resamples, rng=rng, progress=progress)
    return Tested(observed, null * math.sqrt(size / n), size)
