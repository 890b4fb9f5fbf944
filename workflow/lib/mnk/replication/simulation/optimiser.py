"""The MLE as the paper computes it: a general optimiser with the analytic score on the raw sample.

Equations (3)–(6) are written out here a second time on purpose. This is the baseline for the
timings and an independent check of the Newton solver, so `maximise` does not use the summaries.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy

from mnk.inference.estimators import lower_bounds
from mnk.model.summaries import Summary
from mnk.types import Floats


class _Means(NamedTuple):
    n: int
    total: float  # of Y_k²
    logs: Floats  # of log Δ_j


def _means(columns: Floats) -> _Means:
    squares = columns**2
    logs = np.log(np.diff(squares, axis=0, prepend=0)).mean(axis=1)
    return _Means(columns.shape[1], squares[-1].mean(), logs)


def _objective(parameters: Floats, means: Callable[[], _Means]) -> tuple[float, Floats]:
    """Minus the log-likelihood, without its constant, and its gradient in (α, Ω)."""
    alpha, omega = parameters[:-1], parameters[-1]
    n, total, mean_log = means()
    m_k = alpha.sum()
    load, log_rate = total / omega, np.log(m_k / omega)
    shape_terms = (alpha - 1) @ mean_log - scipy.special.gammaln(alpha).sum()
    by_shape = log_rate + 1 - load - scipy.special.digamma(alpha) + mean_log
    loglik = m_k * (log_rate - load) + shape_terms
    return -n * loglik, -n * np.append(by_shape, m_k / omega * (load - 1))


def _minimise(
    means: Callable[[], _Means], alpha: Floats, omega: float, options: dict[str, float]
) -> tuple[Floats, float]:
    result = scipy.optimize.minimize(
        _objective,
        np.append(alpha, omega),
        args=(means,),
        jac=True,
        method="L-BFGS-B",
        bounds=[(lower, None) for lower in lower_bounds(len(alpha) + 1)],
        options=options,
    )
    return result.x[:-1], float(result.x[-1])


def maximise(y: Floats, alpha: Floats, omega: float, **options: float) -> tuple[Floats, float]:
    """(α, Ω) by L-BFGS-B from the given start. Each evaluation goes through the sample."""
    return _minimise(partial(_means, np.ascontiguousarray(y.T)), alpha, omega, options)


def maximise_on_summary(summary: Summary, n: int, alpha: Floats) -> tuple[Floats, float]:
    """The same optimiser and objective, on the means that the start has already found."""
    means = _Means(n, float(summary.omega), summary.mean_log)
    return _minimise(lambda: means, alpha, means.total, {})
