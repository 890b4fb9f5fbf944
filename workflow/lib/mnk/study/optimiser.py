"""The MLE as the paper computes it: a general optimiser with the analytic score on the raw sample.

Equations (3)–(6) are written out here a second time on purpose. This is the baseline for the
timings and an independent check of the Newton solver, so it must not share the summaries.
"""

import numpy as np
from scipy.optimize import minimize
from scipy.special import digamma, gammaln

from mnk.model.estimators import EPSILON, MIN_M1
from mnk.model.types import Floats


def _objective(parameters: Floats, columns: Floats) -> tuple[float, Floats]:
    """Minus the mean log-likelihood, less its constant, and its gradient in (α, Ω)."""
    alpha, omega = parameters[:-1], parameters[-1]
    m_k, increments = alpha.sum(), columns**2
    load = increments[-1].mean() / omega
    increments[1:] -= increments[:-1].copy()
    mean_log, log_rate = np.log(increments).mean(axis=1), np.log(m_k / omega)
    value = m_k * (log_rate - load) - gammaln(alpha).sum() + (alpha - 1) @ mean_log
    by_shape = log_rate + 1 - load - digamma(alpha) + mean_log
    return -value, -np.append(by_shape, m_k / omega * (load - 1))


def maximise(y: Floats, alpha: Floats, omega: float, **options: float) -> tuple[Floats, float]:
    """(α, Ω) by L-BFGS-B from the given start."""
    result = minimize(
        _objective,
        np.append(alpha, omega),
        args=(np.ascontiguousarray(y.T),),
        jac=True,
        method="L-BFGS-B",
        bounds=[(MIN_M1, None)] + [(EPSILON, None)] * len(alpha),
        options=options,
    )
    return result.x[:-1], float(result.x[-1])
