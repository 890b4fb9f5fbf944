"""How often the summed power of the branches falls below a threshold."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from mnk.errors import DataError
from mnk.inference.intervals import check_level
from mnk.inference.notices import OnBound
from mnk.model.distribution import MNK
from mnk.model.increments import DECIBEL, Increments, from_values
from mnk.model.validation import as_floats, checked_sample
from mnk.radio.checks.series import Series
from mnk.radio.findings import Finding, about
from mnk.radio.fitting import (
    FitResult,
    fit_prepared,
    issue_warnings,
    treatment_lines,
    warning_lines,
)
from mnk.radio.local_mean import divide_by_local_mean
from mnk.radio.recording import Prepared, prepare
from mnk.radio.rounded import spread_out
from mnk.radio.tail import Curve, binomial_limits
from mnk.types import Flags, Floats, Kind
from mnk.wording import PYTHON, Dialect, Notice

LEVELS = (0.5, 0.1, 0.01, 0.001)
_BAND_LEVEL = 0.95
_FEWEST_EXPECTED = 3  # rows on either side; with fewer, seeing none at all would be no surprise
_FAR = 20 * DECIBEL  # of a relative threshold from every row


def _summed_logs(sample: Prepared, fit: FitResult) -> tuple[Floats, MNK]:
    """The logarithm of each row's summed power, and the paper's model with that mean power.

    Normalising changes the paper's model alone: a receiver adds the powers as they are.
    """
    recording, branches = sample.recording, from_values(sample.given, sample.kind, fit.branch_power)
    if recording.step:
        spread = spread_out(branches.log_ratio, recording.step)
        branches = Increments(branches.unit, np.exp(spread, out=branches.ratio), spread)
    log_gains, mean = np.log(branches.unit), fit.branch_power.sum()
    if recording.window:
        divided = divide_by_local_mean(branches, recording.window)
        log_gains += (branches.log_ratio - divided.log_ratio).mean(axis=1)
        branches, log_gains = divided, log_gains - log_gains.max()
        mean = np.exp(log_gains).sum()
    total = np.einsum("j,jn->n", np.exp(log_gains - log_gains.max()), branches.ratio)
    logs = np.log(np.maximum(total, np.finfo(float).tiny)) + log_gains.max()
    if np.ptp(logs) < 1e-9:
        raise DataError("the summed power is the same in every row, so it has no outage to find")
    return logs, MNK(fit.m, mean)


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
    _notices: tuple[Notice, ...] = field(repr=False)
    _at: Floats = field(repr=False)  # the thresholds as logarithms of power
    _curve: Curve = field(repr=False)
    _worth: float = field(repr=False)
    _fit: FitResult = field(repr=False)
    _model: MNK = field(repr=False)

    def conf_int(self, level: float = 0.95) -> Floats:
        """Return confidence intervals for `probability`, one row (lower, upper) per threshold."""
        check_level(level)
        return self._curve.interval(self._at, level)

    def summary(self, level: float = 0.95) -> str:
        """Return the outages as a text table, in percent."""
        fit = self._fit
        lines = [
            f"Outage of the summed power in percent: n = {fit.n:,}, k = {fit.k}, kind = {fit.kind}",
            *treatment_lines(fit),
        ]
        if fit._recording.window:
            lines.append("Thresholds are relative to the strongest branch's local mean.")
        elif fit.normalised:
            lines.append("That changes only the paper's model; thresholds keep the data's unit.")
        worth = f"about {about(self._worth)}" if self._worth < fit.n else f"{fit.n:,}"
        interval = f"{100 * level:g}% interval"
        lines += [
            f"The log is worth {worth} independent rows.",
            "",
            _ROW.format(
                "threshold", "outage", interval, "observed", "95% band", "paper's model", ""
            ),
        ]
        columns = (self.probability, self.conf_int(level), self.observed, self.band, self.joint)
        for threshold, testable, *shares in zip(
            self.threshold, self.testable, *columns, strict=True
        ):
            percentages = (" to ".join(map(percent, np.atleast_1d(share))) for share in shares)
            lines.append(_ROW.format(f"{threshold:.5g}", *percentages, "" if testable else " *"))
        if not self.testable.all():
            lines += ["", f"* Beyond what {fit.n:,} rows can test: too few lie on one side of it."]
        return "\n".join([*lines, *warning_lines(self.warnings)])


_ROW = "{:>10}{:>10}{:>22}{:>10}{:>18}{:>15}{}"


def percent(share: float) -> str:
    return f"{100 * share:.3g}" if share > 1e-6 or not share else f"{100 * share:.0e}"


def outage_of(
    sample: Prepared, result: FitResult, threshold: ArrayLike | None, dialect: Dialect = PYTHON
) -> OutageResult:
    """Without issuing the warnings. `result` is the fit of the paper's model to the sample."""
    logs, model = _summed_logs(sample, result)
    curve = Curve.fitted(logs)
    kind, exponent = sample.kind, 1 if sample.kind == "powers" else 2
    if threshold is None:
        at = curve.quantile(np.array(LEVELS))
        thresholds = at / DECIBEL if kind == "db" else np.exp(at / exponent)
    else:
        thresholds = _checked_thresholds(threshold, kind)
        at = thresholds * DECIBEL if kind == "db" else exponent * np.log(thresholds)
    probability, observed = curve.cdf(at), curve.observed(at)
    notices = [n for n in result._notices if n.spoils_outage and not isinstance(n, OnBound)]
    beyond = np.maximum(curve.logs[0] - at, at - curve.logs[-1])
    if sample.recording.window and threshold is not None and beyond.max() > _FAR:
        text = (
            f"the threshold {thresholds[beyond.argmax()]:g} is far from every row; after a local"
            " mean, thresholds are relative to the strongest branch's local mean, as in -10 dB"
        )
        notices.append(Finding("AbsoluteThreshold", text))
    with np.errstate(over="ignore"):
        joint = model.outage_probability(np.exp(at))
    return OutageResult(
        threshold=thresholds,
        probability=probability,
        joint=joint,
        observed=observed,
        band=binomial_limits(curve.n * observed, curve.n, _BAND_LEVEL),
        testable=curve.n * np.minimum(probability, 1 - probability) > _FEWEST_EXPECTED - 1e-6,
        warnings=tuple(notice.words(dialect) for notice in notices),
        _notices=tuple(notices),
        _at=at,
        _curve=curve,
        _worth=Series(logs[None], sample.recording.window).worth(),
        _fit=result,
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
    values = checked_sample(y, kind)
    sample = prepare(
        values, kind, resolution=resolution, normalise=normalise, local_mean=local_mean
    )
    result = outage_of(sample, fit_prepared(sample, method, check=check), threshold)
    issue_warnings(result.warnings)
    return result
