"""Fit the distribution to one sample."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from mnk.errors import DataError
from mnk.findings import Finding, warn_of
from mnk.inference.asymptotics import with_omega
from mnk.inference.bootstrap import Fitted
from mnk.inference.estimators import Estimate
from mnk.inference.intervals import (
    HARDLY_VARY,
    bootstrap_interval,
    check_level,
    kept_positive,
    parameters,
    standard_errors,
    wald_interval,
)
from mnk.inference.methods import METHODS, find_method
from mnk.inference.reliability import doubt_the_bounds, undefined
from mnk.limits import check_interval
from mnk.model.distribution import MNK
from mnk.model.increments import log_jacobian
from mnk.model.likelihood import mean_loglik
from mnk.model.special import gamma_shape
from mnk.model.summaries import CONSTANT, Summary, row_blocks, summarise_values
from mnk.radio.checks.assumptions import check_assumptions
from mnk.radio.checks.order import DEPENDENCE
from mnk.radio.dependence import student_quantile
from mnk.radio.jackknife import jackknife
from mnk.radio.printing import fit_text
from mnk.radio.recording import Prepared, Recording, prepare
from mnk.radio.rounded import Tally, rounded_loglik, tallies, with_its_own_tail
from mnk.types import Floats, Kind, Progress, Seed
from mnk.wording import Options, Refusal


class ConstantData(DataError):
    """They have no fit, although their outage can be counted."""


@dataclass(frozen=True, eq=False)
class FitResult:
    """What `fit` returns. Vectors and matrices are ordered as `names`: m1, …, mk, omega.

    Attributes
    ----------
    method, kind : str
        As passed to `fit`.
    n : int
        The number of rows.
    m : ndarray, shape (k,)
        The cumulative shapes.
    omega : float
        The mean total power Ω_k.
    loglik : float
        The log-likelihood of the data as given, so it depends on `kind` through the Jacobian.
        For rounded decibels it is the log-probability of the readings, per decibel. With
        `normalise` or `local_mean`, it is that of the data after dividing.
    branch_m, branch_power : ndarray, shape (k,)
        Each branch's own m, fitted alone and with no bound, and its mean power before any dividing.
    resolution : float or None
        For decibels, the rounding step that was allowed for; 0 if there is none.
    normalised : bool
        Whether each branch was divided by its mean power, or by its local mean.
    warnings : tuple of str
        The messages that `fit` issued as `EstimateWarning`.

    Examples
    --------
    >>> result = fit(MNK([1.5, 3.0]).rvs(200, rng=0))
    >>> result.names, result.conf_int(0.9).shape
    (['m1', 'm2', 'omega'], (3, 2))
    """

    method: str
    kind: Kind
    n: int
    m: Floats
    omega: float
    branch_power: Floats = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    resolution: float | None = field(repr=False)
    _recording: Recording = field(repr=False)
    _estimate: Estimate = field(repr=False)
    _summary: Summary = field(repr=False)
    _findings: Sequence[Finding] = field(repr=False)
    _seen_gaps: Floats = field(repr=False)
    _tallies: Sequence[Tally] = field(repr=False)
    _log_jacobian: float = field(repr=False)
    _unsaid: Sequence[Finding] = field(repr=False)  # they would spoil only a bootstrap
    _jackknife: Floats | None = field(repr=False)

    @property
    def normalised(self) -> bool:
        return self._recording.normalised

    @property
    def k(self) -> int:
        """The number of branches."""
        return len(self.m)

    @property
    def names(self) -> list[str]:
        """The names of the parameters."""
        return [*(f"m{j + 1}" for j in range(self.k)), "omega"]

    @property
    def params(self) -> Floats:
        """The estimates as one vector."""
        return parameters(self._estimate.alpha, self.omega)

    @property
    def projected(self) -> bool:
        """Whether the estimate, or a one-step estimate's start, had to be moved into range."""
        return bool(self._estimate.projected)

    @property
    def on_bound(self) -> bool:
        """Whether the estimate lies on the boundary of the parameter space."""
        return bool(self._estimate.on_bound)

    @property
    def degenerate(self) -> bool:
        """Whether an increment m_j − m_{j−1} collapsed to its floor."""
        return bool(self._estimate.degenerate)

    @cached_property
    def branch_m(self) -> Floats:
        varies = self._seen_gaps >= CONSTANT
        gaps = self._recording.own_gaps(np.where(varies, self._seen_gaps, 1), self.n)
        return np.where(varies, gamma_shape(gaps), np.inf)

    @cached_property
    def loglik(self) -> float:
        if step := self._recording.step:
            of_powers = rounded_loglik(self._tallies, self._estimate.alpha, self.omega, step)
            return of_powers + self._log_jacobian
        per_row = mean_loglik(self._estimate.alpha, self.omega, self._summary)
        return self.n * float(per_row) + self._log_jacobian

    @property
    def aic(self) -> float:
        """Akaike's criterion, with k + 1 parameters."""
        return 2 * (self.k + 1) - 2 * self.loglik

    @property
    def _limit(self) -> tuple[Floats, Floats]:
        alpha, omega = self._estimate.alpha, np.asarray(self.omega)
        return self._recording.covariance(alpha, omega, METHODS[self.method])

    @property
    def interval(self) -> Literal["wald", "jackknife"]:
        """Where `cov`, `se` and `conf_int` come from: a jackknife if the rows are dependent."""
        return "wald" if self._jackknife is None else "jackknife"

    @property
    def cov(self) -> Floats:
        """This method's asymptotic covariance at the estimate over n, or else the jackknife's."""
        if self._jackknife is None:
            return with_omega(*self._limit) / self.n
        with np.errstate(over="ignore"):  # Ω² may exceed float64 in extreme units
            matrix = self._jackknife * self.params * self.params[:, None]
            np.fill_diagonal(matrix, self.se**2)
        return matrix

    @property
    def se(self) -> Floats:
        """Standard errors: the roots of the diagonal of `cov`."""
        if_independent = standard_errors(*self._limit, self.n)
        if self._jackknife is None:
            return if_independent
        # A few batches can agree by chance, and do so exactly where m1 is on its bound.
        return np.maximum(np.sqrt(self._jackknife.diagonal()) * self.params, if_independent)

    @property
    def _worth(self) -> Floats:
        """For each parameter, the independent rows that would give the same standard error."""
        with np.errstate(invalid="ignore"):  # normalising leaves Ω no error
            share = np.fmin((standard_errors(*self._limit, self.n) / self.se) ** 2, 1)
        if self.normalised:  # what the jackknife has for Ω is then rounding
            share[-1] = 1
        if self.on_bound:  # the bound holds m1 still, however the batches differ
            share[0] = share.min()
        return np.maximum(self.n * share, 1)

    @property
    def distribution(self) -> MNK:
        """The fitted distribution."""
        return MNK(self.m, self.omega)

    def conf_int(
        self,
        level: float = 0.95,
        *,
        method: Literal["wald", "bootstrap"] = "wald",
        n_resamples: int = 1999,
        rng: Seed = None,
        progress: Progress | None = None,
    ) -> Floats:
        """Return confidence intervals, one row (lower, upper) per parameter.

        `level` is the share that they cover, and one below ½ is warned of. ``"wald"`` is the
        estimate ± z standard errors, or ± Student's t where those come from a jackknife; a lower
        limit that would not be positive is taken on the log scale. ``"bootstrap"`` refits
        `n_resamples` independent samples of the fitted model and inverts the ratios of refit to
        estimate. `progress` is called with the number of resamples just finished.
        """
        warn_of(check_level(level))
        if method == "wald" and self.interval == "jackknife":
            half_widths = np.outer(student_quantile(self.n, level) * self.se, [-1, 1])
            return kept_positive(self.params, self.params[:, None] + half_widths)
        if method == "wald":
            return kept_positive(self.params, wald_interval(self.params, self.se, level))
        if method != "bootstrap":
            raise DataError(f"the interval method must be 'wald' or 'bootstrap', not {method!r}")
        check_interval(n_resamples, self.n, self.k)
        if (n_resamples + 1) * (1 - level) < 2 - 1e-9:
            raise DataError(f"{n_resamples} resamples are too few for a level of {level}")
        model = to_resample(self)
        if self._recording.is_coarse(model.alpha):
            raise DataError(f"the step is too coarse for a bootstrap interval: {HARDLY_VARY}")
        warn_of(self._unsaid)
        return bootstrap_interval(
            model, level, resamples=n_resamples, rng=np.random.default_rng(rng), progress=progress
        )

    def summary(self, level: float = 0.95) -> str:
        """Return the fit as a text table."""
        return fit_text(self, self.conf_int(level), level, self.interval)


def to_resample(result: FitResult) -> Fitted:
    if result.degenerate:
        raise Refusal("cannot bootstrap a degenerate estimate; use ", Options(method="mle"))
    method = METHODS[result.method]
    return Fitted(result._estimate.alpha, result.omega, result.n, method, result._recording)


def _log_jacobian(sample: Prepared) -> float:
    values = (
        sample.increments().values(sample.kind) if sample.recording.normalised else sample.values
    )
    return sum(float(log_jacobian(block.ravel("K"), sample.kind)) for block in row_blocks(values))


def _general_doubts(estimate: Estimate, n: int, recording: Recording) -> Iterator[Finding]:
    if (k := len(estimate.alpha)) > n:
        yield Finding("transposed", {"k": k, "n": n})
    if recording.is_coarse(estimate.alpha):
        deviations = np.sqrt(12 * recording.noise(estimate.alpha).max())
        yield Finding("coarse", {"step": recording.decibels, "deviations": deviations})
    yield from doubt_the_bounds(estimate)


def fit_prepared(
    sample: Prepared, method: str, *, check: bool, resampled: bool = False
) -> FitResult:
    """Fit without issuing the warnings. A fit that will be `resampled` needs independent rows."""
    estimator, recording = find_method(method), sample.recording
    method = method.lower()
    n = len(sample.values)
    seen = summarise_values(sample.values, sample.values_kind)
    if seen.log_gap.max() < CONSTANT:
        raise ConstantData("no finite estimate exists: the data are constant")
    readings = tallies(sample.values, sample.values_kind) if recording.step else []
    if recording.step and not recording.normalised:
        seen = with_its_own_tail(seen, readings, recording.step)
    summary = recording.correct(seen, n)
    with np.errstate(over="ignore", invalid="ignore"):  # all but constant data then fail below
        estimate = estimator.estimate(summary, n)
    if estimate.failed:
        raise undefined(method, estimator.failure)
    findings = check_assumptions(sample) if check else []
    is_dependent = any(found.code in DEPENDENCE for found in findings)
    by_batches = jackknife(sample, estimator) if is_dependent else None
    allows_for_it = by_batches is not None and not resampled
    unsaid = [found for found in findings if found.spoils == "resamples" and allows_for_it]
    findings = [found for found in findings if found not in unsaid]
    if estimator.doubt and (own := estimator.doubt(method, estimate, summary, n)):
        findings.append(own)
    findings += _general_doubts(estimate, n, recording)
    before_dividing = summarise_values(sample.given, sample.kind) if recording.normalised else seen
    m = estimate.m
    m.flags.writeable = False
    return FitResult(
        method=method,
        kind=sample.kind,
        n=n,
        m=m,
        omega=float(summary.omega),
        branch_power=before_dividing.mean / recording.inflation,
        warnings=sample.worded(findings),
        resolution=sample.resolution,
        _recording=recording,
        _estimate=estimate,
        _summary=summary,
        _findings=findings,
        _seen_gaps=seen.log_gap,
        _tallies=readings,
        _log_jacobian=_log_jacobian(sample),
        _unsaid=unsaid,
        _jackknife=by_batches,
    )


def fit(
    y: ArrayLike,
    method: str = "mle",
    *,
    kind: Kind = "cumulative",
    resolution: float | None = None,
    normalise: bool = False,
    local_mean: int | None = None,
    check: bool = True,
) -> FitResult:
    """Estimate m and Ω from a sample.

    Parameters
    ----------
    y : array_like or DataFrame, shape (n, k)
        One row per observation. A 1-D input is a single branch.
    method : str
        ``"mle"``, ``"mle_bc"`` (bias-corrected), ``"ufe"`` (unit-free closed form),
        ``"aee_ufe"``, or one of the paper's six: ``"mme"``, ``"aee_mme"``, ``"mle_mme"``,
        ``"cfe"``, ``"aee_cfe"``, ``"mle_cfe"``.
    kind : {"cumulative", "amplitudes", "powers", "db"}
        The paper's increasing envelopes Y, or each branch's own amplitude, power, or power in
        decibels. Prefer the branches' own: cumulating rounds a small power away. For decibels, Ω
        is in the linear unit of their reference, such as milliwatts for dBm.
    resolution : float, optional
        The step to which decibels were rounded. It is found from the data unless given; 0 takes
        them as exact.
    normalise : bool
        Divide each branch by its mean power, as in the paper's equation (19). Intervals and tests
        allow for that. It assumes that the branches have one shape, which `branch_m` shows.
    local_mean : int, optional
        Divide each branch by its centred moving mean over this many rows, to remove path loss and
        shadowing. Estimates, intervals and tests allow for that.
    check : bool
        Warn where the data contradict the model, and take the standard errors from a jackknife
        where the rows are dependent.

    Returns
    -------
    FitResult

    Raises
    ------
    DataError
        If a row is outside the support, or the method has no finite estimate.

    Warns
    -----
    EstimateWarning
        If the estimate is on a bound, or the CFE is near its pole, or a check fails.

    Examples
    --------
    >>> result = fit([[1, 2], [2, 3], [1, 3], [3, 4]])
    >>> result.m.round(4), result.omega
    (array([1.8802, 5.4623]), 9.5)
    """
    sample = prepare(y, kind, resolution=resolution, normalise=normalise, local_mean=local_mean)
    result = fit_prepared(sample, method, check=check)
    warn_of(result._findings)
    return result
