"""The frozen distribution."""

from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mnk.errors import DataError
from mnk.model import likelihood
from mnk.model.increments import draw, from_values, log_jacobian, mean_powers
from mnk.model.likelihood import MIN_M1
from mnk.model.special import digamma_gap, log_gamma_peak, log_mean_envelope
from mnk.model.summaries import Summary, summarise_values
from mnk.model.validation import as_floats, check_kind, checked_sample, row_faults
from mnk.types import Floats, Kind, Seed


@dataclass(frozen=True, eq=False, init=False, repr=False)
class MNK:
    """The multivariate Nakagami-m distribution.

    Y_j is the root of the total power of the first j of k independent gamma branches that share
    one scale: the envelope of a j-branch maximal-ratio combiner.

    Parameters
    ----------
    m : array_like, shape (k,)
        The cumulative shapes: strictly increasing, with ``m[0] >= 0.5``.
    omega : float
        The mean total power E[Y_k²]. It is not a scale: SciPy's ``scale`` is its root.

    Examples
    --------
    >>> MNK(m=[1.5, 3.0], omega=1.0).rvs(200, rng=0).shape
    (200, 2)
    """

    m: Floats
    omega: float

    def __init__(self, m: ArrayLike, omega: float = 1.0) -> None:
        shapes, power = np.atleast_1d(as_floats(m, "m")).copy(), as_floats(omega, "omega")
        if shapes.ndim != 1 or not shapes.size or not np.isfinite(shapes).all():
            raise DataError(f"m must be a non-empty vector of finite numbers, not {m!r}")
        if shapes[0] < MIN_M1 or (np.diff(shapes) <= 0).any():
            raise DataError(f"m must start at 0.5 or more and increase strictly, not {m!r}")
        if power.ndim or not 0 < power < np.inf:
            raise DataError(f"omega must be one positive finite number, not {omega!r}")
        shapes.flags.writeable = False
        object.__setattr__(self, "m", shapes)
        object.__setattr__(self, "omega", float(power))

    def __repr__(self) -> str:
        return f"MNK(m={self.m.tolist()}, omega={self.omega})"

    @property
    def k(self) -> int:
        """The number of branches."""
        return len(self.m)

    @property
    def alpha(self) -> Floats:
        """The shape of each branch, m_j − m_{j−1}."""
        return likelihood.shapes(self.m)

    @property
    def _marginal_omega(self) -> Floats:
        return self.m / self.m[-1] * self.omega

    def rvs(
        self,
        size: int | tuple[int, ...] | None = None,
        *,
        rng: Seed = None,
        kind: Kind = "cumulative",
    ) -> Floats:
        """Draw an array of shape ``(*size, k)``.

        Where a branch's shape is below about 0.3, ask for ``kind="powers"``: its smallest powers
        vanish in the cumulative sum and leave ties.
        """
        check_kind(kind)
        shape = () if size is None else tuple(np.atleast_1d(size).tolist())
        if not all(isinstance(length, int) and length >= 0 for length in shape):
            raise DataError(f"size must be made of whole numbers of at least 0, not {size!r}")
        return draw(self.alpha, self.omega, shape, np.random.default_rng(rng)).values(kind)

    def logpdf(self, y: ArrayLike, *, kind: Kind = "cumulative") -> Floats:
        """The log-density at points along the last axis of `y`; −inf outside the open support.

        With one branch, that axis may be left out.
        """
        check_kind(kind)
        points = as_floats(y, "y")
        if self.k == 1 and points.shape[-1:] != (1,):
            points = points[..., None]
        if points.shape[-1:] != (self.k,):
            raise DataError(f"the last axis of y must have length {self.k}, not {points.shape}")
        rows = points.reshape(-1, self.k)
        inside = np.ones(len(rows), dtype=bool)
        for faulty in row_faults(rows, kind).values():
            inside &= ~faulty
        result = np.where(np.isnan(rows).any(axis=1), np.nan, -np.inf)
        with np.errstate(over="ignore", invalid="ignore"):
            unit, ratio, log_ratio = from_values(
                rows[inside], kind, mean_powers(self.alpha, self.omega)
            )
            density = likelihood.log_density(self.alpha, unit, ratio.T, log_ratio.T)
        overflowed = np.isinf(ratio).any(axis=0)
        result[inside] = np.where(overflowed, -np.inf, density + log_jacobian(rows[inside], kind))
        return result.reshape(points.shape[:-1])[()]

    def pdf(self, y: ArrayLike, *, kind: Kind = "cumulative") -> Floats:
        """The density; see `logpdf`."""
        return np.exp(self.logpdf(y, kind=kind))

    def loglik(self, y: ArrayLike, *, kind: Kind = "cumulative") -> float:
        """The log-likelihood of a sample."""
        return float(self.logpdf(y, kind=kind).sum())

    def score(self, y: ArrayLike, *, kind: Kind = "cumulative") -> Floats:
        """The gradient of `loglik` in (m_1, …, m_k, Ω)."""
        summary, n = self._summarise(y, kind)
        return n * likelihood.score(self.alpha, self.omega, summary)

    def hessian(self, y: ArrayLike, *, kind: Kind = "cumulative") -> Floats:
        """The second derivatives of `loglik` in (m_1, …, m_k, Ω)."""
        summary, n = self._summarise(y, kind)
        return n * likelihood.hessian(self.alpha, self.omega, float(summary.omega))

    def fisher_information(self) -> Floats:
        """The information about (m_1, …, m_k, Ω) in one observation."""
        return likelihood.fisher_information(self.alpha, self.omega)

    def _summarise(self, y: ArrayLike, kind: Kind) -> tuple[Summary, int]:
        points = as_floats(y, "y")
        values = checked_sample(np.atleast_2d(points) if self.k > 1 else points.ravel(), kind, 1)
        if values.shape[1] != self.k:
            raise DataError(f"y must have {self.k} columns, not {values.shape[1]}")
        return summarise_values(values, kind), len(values)

    def mean(self) -> Floats:
        """E[Y_j] for each j."""
        return np.sqrt(self._marginal_omega) * np.exp(log_mean_envelope(self.m))

    def var(self) -> Floats:
        """Var(Y_j) for each j."""
        return -self._marginal_omega * np.expm1(2 * log_mean_envelope(self.m))

    def std(self) -> Floats:
        """The standard deviation of each Y_j."""
        return np.sqrt(self.var())

    def cov(self) -> Floats:
        """The covariance matrix of Y."""
        # For r ≤ s, Y_r/Y_s is independent of Y_s, so Cov(Y_r, Y_s) = Var(Y_s) E[Y_r]/E[Y_s].
        upper = np.triu(np.outer(self.mean(), self.var() / self.mean()))
        return upper + np.triu(upper, 1).T

    def moment(self, order: float) -> Floats:
        """E[Y_j^order] for each j; infinite where order ≤ −2 m_j."""
        if not isinstance(order, Real):
            raise DataError(f"order must be one number, not {order!r}")
        half, m = float(order) / 2, self.m
        moved = np.where(m + half > 0, m + half, np.nan)
        # log Γ(m + h) − log Γ(m) − h log m, in terms that neither overflow nor cancel
        excess = (
            moved * np.log1p(half / m, where=moved > 0, out=np.zeros_like(m))
            - half
            + log_gamma_peak(m)
            - log_gamma_peak(moved)
        )
        with np.errstate(over="ignore"):
            finite = np.exp(excess + half * np.log(self._marginal_omega))
        return np.where(np.isnan(moved), np.inf, finite)

    def entropy(self) -> float:
        """The differential entropy of Y, in nats."""
        alpha = self.alpha
        log_powers = np.log(mean_powers(alpha, self.omega))
        of_powers = (alpha - 1) * digamma_gap(alpha) - log_gamma_peak(alpha) + log_powers
        jacobian = np.log(2) + (np.log(self._marginal_omega) - digamma_gap(self.m)) / 2
        return float((of_powers - jacobian).sum())

    def marginal(self, index: int) -> Any:
        """The law of column `index`, counted from 0, as a frozen `scipy.stats.nakagami`."""
        if not isinstance(index, Integral) or not -self.k <= index < self.k:
            raise DataError(f"index must be a whole number from 0 to {self.k - 1}, not {index!r}")
        return scipy.stats.nakagami(self.m[index], scale=np.sqrt(self._marginal_omega[index]))

    def outage_probability(self, threshold: ArrayLike, branches: int | None = None) -> Floats:
        """P(total power of the first `branches` branches ≤ `threshold`); all k by default.

        `threshold` is a linear power, in the unit of `omega`.
        """
        count = self.k if branches is None else branches
        if not isinstance(count, Integral) or not 1 <= count <= self.k:
            raise DataError(f"branches must be a whole number from 1 to {self.k}, not {branches!r}")
        power = as_floats(threshold, "threshold")
        if (power < 0).any():
            raise DataError(
                "threshold must be a linear power, not negative; convert decibels first"
            )
        m, omega = self.m[count - 1], self._marginal_omega[count - 1]
        # The steps of `marginal(…).cdf`, to the last digit, without the slow import of scipy.stats.
        with np.errstate(over="ignore"):
            amplitude = np.sqrt(power) / np.sqrt(omega)
            return scipy.special.gammainc(m, m * amplitude * amplitude)
