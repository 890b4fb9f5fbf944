"""How often the summed power of the branches falls below a threshold."""

import math
from dataclasses import dataclass, field

import numpy as np
import scipy
from numpy.typing import ArrayLike

from mnk.errors import DataError
from mnk.inference.intervals import check_level, wald_interval
from mnk.model.increments import DECIBEL, from_values
from mnk.model.validation import as_floats, checked_sample
from mnk.radio.alpha_mu import AlphaMu, fit_alpha_mu
from mnk.radio.fitting import FitResult, fit_prepared, issue_warnings, treatment_lines
from mnk.radio.notices import AbsoluteThreshold, OutsideTheBand
from mnk.radio.recording import Prepared, prepare
from mnk.types import Flags, Floats, Kind
from mnk.wording import PYTHON, Dialect

LEVELS = (0.5, 0.1, 0.01, 0.001)
_BAND_LEVEL = 0.95
_FEWEST_EXPECTED = 3  # rows on either side; with fewer, seeing none at all would be no surprise


@dataclass(frozen=True, eq=False)
class SummedPower:
    """The rows' totals and both fits, as functions of the logarithm of a threshold."""

    logs: Floats  # sorted
    step: float  # of a single rounded branch, whose readings each stand for an interval
    blur: float  # otherwise, the deviation that rounding adds to each total
    law: AlphaMu
    inflation: float  # of the law's variance, by rounding and a local mean
    fit: FitResult
    log_gain: float  # from the unit of that fit to the unit of the totals

    def joint(self, at: Floats) -> Floats:
        with np.errstate(over="ignore"):
            return self.fit.distribution.outage_probability(np.exp(at - self.log_gain))

    def observed(self, at: Floats) -> Floats:
        n = len(self.logs)
        if not self.step:
            return np.searchsorted(self.logs, at + 1e-12, side="right") / n
        # Readings whose step holds the threshold count by the fitted chance of lying below it.
        nearest = self.logs[0] + self.step * np.round((at - self.logs[0]) / self.step)
        edges = nearest + np.array([[-0.5], [0.5]]) * self.step
        (before, after), (low, high) = np.searchsorted(self.logs, edges), self.law.cdf(edges)
        part = (self.law.cdf(at) - low) / np.maximum(high - low, np.finfo(float).tiny)
        return (before + np.clip(part, 0, 1) * (after - before)) / n

    def band(self, at: Floats) -> Floats:
        """Clopper and Pearson's interval around the observed share, as (len(at), 2)."""
        n, tail = len(self.logs), (1 - _BAND_LEVEL) / 2
        below = n * self.observed(at)
        lower = scipy.special.betaincinv(np.maximum(below, 1e-9), n - below + 1, tail)
        upper = scipy.special.betaincinv(below + 1, np.maximum(n - below, 1e-9), 1 - tail)
        return np.stack([np.where(below < 1e-6, 0, lower), upper], axis=-1)

    def leaves_the_band(self, at: Floats) -> Flags:
        """By more than the rounding of the totals could explain."""
        fitted = self.law.cdf(at)
        lower, upper = self.band(at - self.blur)[:, 0], self.band(at + self.blur)[:, 1]
        return (fitted < lower) | (fitted > upper)

    def interval(self, at: Floats, level: float) -> Floats:
        """Wald's, on the normal score of the probability, where it covers best in small samples."""
        se = self.law.probit_deviation(at) * math.sqrt(self.inflation / len(self.logs))
        return scipy.special.ndtr(wald_interval(self.law.probit(at), se, level))


def _summed_power(sample: Prepared, result: FitResult) -> SummedPower:
    """Normalising changes the paper's model alone: a receiver adds the powers as they are."""
    recording = sample.recording
    branches = sample.increments() if recording.window else from_values(sample.given, sample.kind)
    top = branches.unit.max()
    powers = branches.ratio * (branches.unit / top)[:, None]
    total = np.maximum(powers.sum(axis=0), np.finfo(float).tiny)
    logs = np.sort(np.log(total)) + math.log(top)
    if logs[-1] - logs[0] < 1e-9:
        raise DataError("the summed power is the same in every row, so no outage can be fitted")
    noise = 0.0
    if recording.step:
        # Independent rounding errors partly cancel in a sum, which then comes out a little high.
        concentration = float(((powers / total) ** 2).sum(axis=0).mean())
        noise = recording.step**2 / 12 * concentration
    law = fit_alpha_mu(logs, noise)
    law = law._replace(location=law.location - (recording.step**2 / 12 - noise) / 2)
    inflation = (1 + noise / math.exp(2 * law.log_scale)) ** 2 * recording.window_inflation
    mean = branches.unit @ branches.ratio.mean(axis=1) / recording.inflation
    step = recording.step if branches.k == 1 and not recording.window else 0.0
    return SummedPower(
        logs=logs,
        step=step,
        blur=0.0 if step else math.sqrt(noise),
        law=law,
        inflation=inflation,
        fit=result,
        log_gain=math.log(mean / result.omega),
    )


def _as_logs(threshold: Floats, kind: Kind) -> Floats:
    if kind == "db":
        return threshold * DECIBEL
    return np.log(threshold) * (1 if kind == "powers" else 2)


def _in_the_unit(logs: Floats, kind: Kind) -> Floats:
    return logs / DECIBEL if kind == "db" else np.exp(logs if kind == "powers" else logs / 2)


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
        The answer: the chance that the summed power is at or below the threshold, by an α-μ fit.
    joint : ndarray
        The same by the paper's model, which takes the branches for independent and of one scale.
    observed : ndarray
        The share of the rows at or below the threshold.
    band : ndarray, shape (thresholds, 2)
        The 95% binomial interval around that share.
    testable : ndarray of bool
        False where under three rows are expected on one side, so that the rows cannot test the fit.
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
    _summed: SummedPower = field(repr=False)

    def conf_int(self, level: float = 0.95) -> Floats:
        """Return confidence intervals for `probability`, one row (lower, upper) per threshold."""
        check_level(level)
        return self._summed.interval(_as_logs(self.threshold, self._summed.fit.kind), level)

    def summary(self, level: float = 0.95) -> str:
        """Return the outages as a text table, in percent."""
        fit = self._summed.fit
        lines = [
            f"Outage of the summed power in percent: n = {fit.n:,}, k = {fit.k}, kind = {fit.kind}",
            *treatment_lines(fit),
        ]
        if fit._recording.window:
            lines.append("Thresholds are relative to one branch's local mean.")
        elif fit.normalised:
            lines.append("That changes only the paper's model; thresholds keep the data's unit.")
        interval = f"{100 * level:g}% interval"
        lines += [
            "",
            _ROW.format(
                "threshold", "outage", interval, "observed", "95% band", "paper's model", ""
            ),
        ]
        columns = (self.probability, self.conf_int(level), self.observed, self.band, self.joint)
        for threshold, testable, *shares in zip(
            self.threshold, self.testable, *columns, strict=True
        ):
            percentages = (" to ".join(map(_percent, np.atleast_1d(share))) for share in shares)
            lines.append(_ROW.format(f"{threshold:.5g}", *percentages, "" if testable else " *"))
        if not self.testable.all():
            lines += ["", f"* Beyond what {fit.n:,} rows can test: this rests on the fit's tail."]
        return "\n".join([*lines, *(f"Warning: {message}." for message in self.warnings)])


_ROW = "{:>10}{:>10}{:>22}{:>10}{:>18}{:>15}{}"


def _percent(share: float) -> str:
    return f"{100 * share:.3g}" if share > 1e-6 or not share else f"{100 * share:.0e}"


def outage_of(
    sample: Prepared, result: FitResult, threshold: ArrayLike | None, dialect: Dialect = PYTHON
) -> OutageResult:
    """Without issuing the warnings. `result` is the fit of the paper's model to the sample."""
    summed = _summed_power(sample, result)
    if threshold is None:
        thresholds = _in_the_unit(summed.law.quantile(np.array(LEVELS)), sample.kind)
    else:
        thresholds = _checked_thresholds(threshold, sample.kind)
    at = _as_logs(thresholds, sample.kind)
    probability, band = summed.law.cdf(at), summed.band(at)
    expected = result.n * np.minimum(probability, 1 - probability)
    notices = [notice for notice in result._notices if notice.spoils_outage]
    if (is_outside := summed.leaves_the_band(at)).any():
        notices.append(OutsideTheBand(tuple(thresholds[is_outside])))
    if sample.recording.window and expected.min() < 0.01 and threshold is not None:
        notices.append(AbsoluteThreshold(thresholds[expected.argmin()]))
    return OutageResult(
        threshold=thresholds,
        probability=probability,
        joint=summed.joint(at),
        observed=summed.observed(at),
        band=band,
        testable=expected > _FEWEST_EXPECTED - 1e-6,
        warnings=tuple(notice.words(dialect) for notice in notices),
        _summed=summed,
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

    The answer comes from an α-μ fit to the sum, so the branches may be correlated and unequal.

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
        As for `fit`. Thresholds are then relative to one branch's local mean.

    Returns
    -------
    OutageResult

    Warns
    -----
    EstimateWarning
        If the answer leaves the band of the observed share, or a check that bears on it fails.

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
