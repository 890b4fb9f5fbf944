"""The MLE as the paper computes it: a general optimiser with the analytic score on the raw sample.

Equations (3)–(6) are written out here a second time on purpose. This is the baseline for the
timings and an independent check of the Newton solver, so it must not share the summaries.
"""

import numpy as np
import scipy

from mnk.inference.estimators import lower_bounds
from mnk.types import Floats


def _objective(parameters: Floats, columns: Floats) -> tuple[float, Floats]:
    """Minus the sample's log-likelihood, and its gradient in (α, Ω), where the bounds are a box."""
    (k, n), alpha, omega = columns.shape, parameters[:-1], parameters[-1]
    m_k, squares = alpha.sum(), columns**2
    load, log_rate = squares[-1].mean() / omega, np.log(m_k / omega)
    mean_log = np.log(np.diff(squares, axis=0, prepend=0)).mean(axis=1)
    jacobian = k * np.log(2) + np.log(columns).sum() / n
    shape_terms = (alpha - 1) @ mean_log - scipy.special.gammaln(alpha).sum()
    by_shape = log_rate + 1 - load - scipy.special.digamma(alpha) + mean_log
    loglik = jacobian + m_k * (log_rate - load) + shape_terms
    return -n * loglik, -n * np.append(by_shape, m_k / omega * (load - 1))


def maximise(y: Floats, alpha: Floats, omega: float, **options: float) -> tuple[Floats, float]:
    """(α, Ω) by L-BFGS-B from the given start."""
    result = scipy.optimize.minimize(
        _objective,
        np.append(alpha, omega),
        args=(np.ascontiguousarray(y.T),),
        jac=True,
        method="L-BFGS-B",
        bounds=[(lower, None) for lower in lower_bounds(len(alpha) + 1)],
        options=options,
    )
    return result.x[:-1], float(result.x[-1])
