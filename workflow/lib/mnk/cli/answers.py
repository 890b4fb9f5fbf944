"""From the readings of one sample to what a command says of it."""

from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from mnk.cli.flags import FlagDialect
from mnk.files.pooling import pooled_groups
from mnk.files.readings import Readings
from mnk.files.respelling import as_in_the_file, misspellings
from mnk.files.selection import Usable
from mnk.model.validation import checked_sample
from mnk.radio.fitting import FitResult, fit_prepared, format_fit, interval_heading
from mnk.radio.goodness import GofResult, bootstrap_fit
from mnk.radio.outages import OutageResult, outage_of
from mnk.radio.recording import Prepared, prepare
from mnk.types import Floats
from mnk.wording import Notice

# What a column's name suggests need not be said where a check of the values has said it.
_SAID_BY = {"NamedLikeDecibels": "LikeDecibels", "TooStrong": "LostSign"}


class Answer(NamedTuple):
    readings: Readings
    sample: Prepared
    dialect: FlagDialect
    fit: FitResult
    level: float
    intervals: Floats  # of the outage if there is one, and otherwise of the fit
    interval: str = ""  # the kind of the fit's
    test: GofResult | None = None
    outage: OutageResult | None = None

    @property
    def warnings(self) -> tuple[str, ...]:
        return (self.outage or self.fit).warnings

    @property
    def notices(self) -> tuple[Notice, ...]:
        return (self.outage or self.fit)._notices

    def text(self) -> str:
        if self.outage:
            return self.outage.summary(self.level)
        heading = interval_heading(self.level, self.interval)
        text = format_fit(self.fit, self.intervals, heading, self.dialect)
        return f"{text}\n\n{self.test.summary()}" if self.test else text

    def record(self) -> dict[str, Any]:
        """For JSON."""
        record = _attributes(
            self.fit, "method kind resolution normalised n k branch_m branch_power"
        )
        record |= {"local_mean": self.sample.recording.window or None, "level": self.level}
        if self.outage:
            record |= _attributes(self.outage, "threshold probability joint observed band testable")
            record |= {"conf_int": self.intervals}
        else:
            record |= _attributes(self.fit, "m omega names se loglik aic")
            record |= _attributes(self.fit, "projected on_bound degenerate")
            record |= {"conf_int": self.intervals, "interval": self.interval}
        if self.test:
            record |= _attributes(self.test, "statistic pvalue n_resamples n_failed resample_size")
        dropped = self.readings.dropped
        record |= {"warnings": self.warnings, "columns": self.readings.columns}
        record |= {"n_dropped": len(dropped), "dropped_lines": dropped}
        return {name: _plain(value) for name, value in record.items()}


def _attributes(result: object, names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names.split()}


def _plain(value: Any) -> Any:
    """JSON has neither arrays nor NaN."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _dialect(arguments: Namespace, usable: Usable, sample: Prepared) -> FlagDialect:
    readings, negated = usable.readings, arguments.negate
    if sample.is_cumulated:  # there a column is not one branch
        return FlagDialect(arguments.every, readings.antennas)
    return FlagDialect(
        arguments.every,
        readings.antennas,
        readings.columns,
        readings.keys,
        arguments.missing,
        negated,
        partial(as_in_the_file, read=usable.as_read, kind=sample.kind, negated=negated),
    )


def _fit(
    sample: Prepared, readings: Readings, arguments: Namespace, dialect: FlagDialect
) -> FitResult:
    """What the file says against the fit comes first, since it may explain the other warnings."""
    resampled = arguments.command == "gof" or getattr(arguments, "interval", "") == "bootstrap"
    result = fit_prepared(
        sample, arguments.method, check=True, resampled=resampled, dialect=dialect
    )
    said = {notice.code for notice in result._notices}
    by_name = [] if sample.from_complex else misspellings(readings, sample.kind)
    found = [notice for notice in by_name if _SAID_BY.get(notice.code) not in said]
    notices = (*readings.notices, *found, *pooled_groups(readings, sample), *result._notices)
    return replace(
        result, _notices=notices, warnings=tuple(notice.words(dialect) for notice in notices)
    )


def answer(usable: Usable, arguments: Namespace) -> Answer:
    readings, level = usable.readings, arguments.level
    sample = prepare(
        checked_sample(readings.values, usable.kind),
        usable.kind,
        resolution=arguments.resolution,
        normalise=arguments.normalise,
        local_mean=arguments.local_mean,
        from_complex=np.iscomplexobj(usable.as_read),
        zeros_dropped=usable.zeros,
    )
    dialect = _dialect(arguments, usable, sample)
    fit = _fit(sample, readings, arguments, dialect)
    if arguments.command == "outage":
        outage = outage_of(sample, fit, arguments.threshold, dialect)
        return Answer(readings, sample, dialect, fit, level, outage.conf_int(level), outage=outage)
    resamples, seed, interval, test = arguments.resamples, arguments.seed, arguments.interval, None
    with tqdm(desc="Bootstrap", total=resamples, delay=1, disable=None, leave=False) as bar:
        if arguments.command == "gof":
            test = bootstrap_fit(
                sample,
                fit,
                resamples=resamples,
                rng=seed,
                progress=bar.update,
                full_size=arguments.full_size,
            )
        intervals = fit.conf_int(
            level, method=interval, n_resamples=resamples, rng=seed, progress=bar.update
        )
    interval = fit.interval if interval == "wald" else interval
    return Answer(readings, sample, dialect, fit, level, intervals, interval, test)
