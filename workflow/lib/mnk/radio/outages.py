"""How often the summed power of the branches falls below a threshold."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mnk.errors import DataError
from mnk.findings import Finding, warn_of
from mnk.inference.intervals import check_level
from mnk.model.distribution import MNK
from mnk.model.increments import DECIBEL, Increments, from_values
from mnk.model.validation import as_floats
from mnk.radio.checks.assumptions import check_assumptions
from mnk.radio.fitting import ConstantData, FitResult, fit_prepared
from mnk.radio.local_mean import divide_by_local_mean
from mnk.radio.printing import outage_text
from mnk.radio.recording import Prepared, prepare
from mnk.radio.rounded import spread_out
from mnk.radio.tail import Curve, binomial_limits
from mnk.types import Flags, Floats, Kind

LEVELS = (0.5, 0.1, 0.01, 0.001)
_BAND_LEVEL = 0.95
_FEWEST_EXPECTED = 3  # rows on either side; with fewer, seeing none at all would be no surprise
_FAR = 20 * DECIBEL  # of a relative threshold from every row


def _has_a_tail(given: Floats) -> bool:
    """Whether some branch has more than two levels. Fewer show no shape, and are only counted."""
    return any(((column > column.min()) & (column < column.max())).any() for column in given.T)


def _summed_logs(sample: Prepared, fit: FitResult | None, step: float) -> tuple[Floats, float]:
    """The logarithm of each row's summed power, and the mean of that power.

    Normalising changes the paper's model alone: a receiver adds the powers as they are.
    """
    branches = from_values(sample.given, sample.kind, fit.branch_power if fit else None)
    if step:
        spread = spread_out(branches.log_ratio, step)
        branches = Increments(branches.unit, np.exp(spread, out=branches.ratio), spread)
    log_gains, mean = np.log(branches.unit), branches.unit.sum()
    if sample.recording.window:
        divided = divide_by_local_mean(branches, sample.recording.window)
        log_gains += (branches.log_ratio - divided.log_ratio).mean(axis=1)
        branches, log_gains = divided, log_gains - log_gains.max()
        mean = np.exp(log_gains).sum()
    total = np.einsum("j,jn->n", np.exp(log_gains - log_gains.max()), branches.ratio)
    return np.log(np.maximum(total, np.finfo(float).tiny)) + log_gains.max(), mean


def _checked_thresholds(threshold: ArrayLike, kind: Kind) -> Floats:
    values = np.array(as_floats(threshold, "threshold"), ndmin=1)
    if values.ndim > 1 or not values.size or not np.isfinite(values).all():
        raise DataError("threshold must be a finite number, or a list of them")
    if kind != "db" and values.min() <= 0:
        unit = "a power" if kind == "powers" else "an amplitude"
        raise DataError(
            f"a threshold is in the unit of the data, so it is {unit} above 0 and not"
            f" {values.min():g}; convert decibels first"
        )
    return values


@dataclass(frozen=True, eq=False)
class OutageResult:
    """What `outage` returns. Each array has an entry for each threshold.

    Attributes
    ----------
    threshold : ndarray
        In the unit of the data: decibels, a power, or an amplitude.
    probability : ndarray
        The answer: the chance that the summed power is at or below the threshold. It is counted
        where there are rows, and falls as a power of the threshold below them.
    joint : ndarray
        The same by the paper's model, which takes the branches for independent and of one scale.
        It is NaN if the readings never change, since they have no fit.
    observed : ndarray
        The share of the rows at or below the threshold. Rounded readings are spread out first.
    band : ndarray, shape (thresholds, 2)
        The 95% binomial interval around that share, which takes the rows for independent.
    testable : ndarray of bool
        False where under three rows are expected on one side, so that the rows cannot test it.
    warnings : tuple of str
        The messages that `outage` issued as `EstimateWarning`.
    """

    threshold: Floats
    probability: Floats
    joint: Floats
    observed: Floats
    band: Floats = field(repr=False)
    testable: Flags = field(repr=False)
    warnings: tuple[str, ...] = field(repr=False)
    _findings: Sequence[Finding] = field(repr=False)
    _at: Floats = field(repr=False)  # the thresholds as logarithms of power
    _curve: Curve = field(repr=False)
    _sample: Prepared = field(repr=False)
    _fit: FitResult | None = field(repr=False)
    _model: MNK | None = field(repr=False)

    @property
    def _worth(self) -> Floats:
        return self._curve.worth(self._at)

    def conf_int(self, level: float = 0.95) -> Floats:
        """Return confidence intervals for `probability`, one row (lower, upper) per threshold."""
        warn_of(check_level(level))
        return self._curve.interval(self._at, level)

    def summary(self, level: float = 0.95) -> str:
        """Return the outages as a text table, in percent."""
        return outage_text(self, self.conf_int(level), level)


def outage_of(
    sample: Prepared, threshold: ArrayLike | None = None, *, method: str = "mle", check: bool = True
) -> OutageResult:
    """Without issuing the warnings."""
    try:
        fit = fit_prepared(sample, method, check=check)
        findings = [found for found in fit._findings if found.spoils == "outage"]
    except ConstantData:
        fit, findings = None, check_assumptions(sample) if check else []
    has_a_tail = _has_a_tail(sample.given)
    logs, mean = _summed_logs(sample, fit, sample.recording.step * has_a_tail)
    curve = Curve.fitted(logs, has_a_tail=has_a_tail and bool(np.ptp(logs) > 1e-9))
    model = MNK(fit.m, mean) if fit else None
    kind, exponent = sample.kind, 1 if sample.kind == "powers" else 2
    if threshold is None:
        at = curve.quantile(np.array(LEVELS))
        thresholds = at / DECIBEL if kind == "db" else np.exp(at / exponent)
    else:
        thresholds = _checked_thresholds(threshold, kind)
        at = thresholds * DECIBEL if kind == "db" else exponent * np.log(thresholds)
    probability, observed = curve.cdf(at), curve.observed(at)
    beyond = np.maximum(curve.logs[0] - at, at - curve.logs[-1])
    if sample.recording.window and threshold is not None and beyond.max() > _FAR:
        findings.append(Finding("threshold", {"threshold": thresholds[beyond.argmax()]}))
    with np.errstate(over="ignore"):
        joint = model.outage_probability(np.exp(at)) if model else np.full_like(at, np.nan)
    return OutageResult(
        threshold=thresholds,
        probability=probability,
        joint=joint,
        observed=observed,
        band=binomial_limits(curve.n * observed, curve.n, _BAND_LEVEL),
        testable=curve.n * np.minimum(probability, 1 - probability) > _FEWEST_EXPECTED - 1e-6,
        warnings=sample.worded(findings),
        _findings=findings,
        _at=at,
        _curve=curve,
        _sample=sample,
        _fit=fit,
        _model=model,
    )


def outage(
    y: ArrayLike,
    threshold: ArrayLike | None = None,
    *,
    kind: Kind = "cumulative",
    method: str = "mle",
    resolution: float | None = None,
    normalise: bool = False,
    local_mean: int | None = None,
    check: bool = True,
) -> OutageResult:
    """Estimate how often the summed power of the branches is at or below a threshold.

    No law of fading is assumed, the branches may be correlated and unequal, and the intervals
    widen where the rows are dependent. Keep the rows in the order in which they were recorded.

    Parameters
    ----------
    y, kind, resolution, check
        As for `fit`.
    threshold : float or array_like, optional
        In the unit of the data: decibels for ``"db"``, a power for ``"powers"``, and otherwise an
        amplitude. By default, those at which the outage is 50, 10, 1 and 0.1%.
    method, normalise
        As for `fit`. They change only `joint`, the outage by the paper's model.
    local_mean : int, optional
        As for `fit`. Thresholds are then relative to the strongest branch's local mean, and the
        other branches keep their mean gain relative to it.

    Returns
    -------
    OutageResult

    Warns
    -----
    EstimateWarning
        If a check finds something that can make the outage wrong, such as a drift or a floor.

    Examples
    --------
    >>> powers = np.random.default_rng(0).exponential(size=5000)
    >>> outage(powers, 0.1, kind="powers").probability.round(1)
    array([0.1])
    """
    sample = prepare(y, kind, resolution=resolution, normalise=normalise, local_mean=local_mean)
    result = outage_of(sample, threshold, method=method, check=check)
    warn_of(result._findings)
    return result
