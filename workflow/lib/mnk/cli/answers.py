"""From the readings of one sample to what a command says of it."""

import warnings
from argparse import Namespace
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from mnk.cli.flags import FlagDialect
from mnk.errors import EstimateWarning
from mnk.files.labels import groups_in, pooled_labels
from mnk.files.readings import Readings
from mnk.files.respelling import as_in_the_file, misspellings
from mnk.findings import Finding
from mnk.inference.intervals import check_level
from mnk.radio.checks.pooling import differing_branch
from mnk.radio.checks.view import some_rows
from mnk.radio.fitting import FitResult, fit_prepared
from mnk.radio.goodness import GofResult, bootstrap_fit
from mnk.radio.outages import OutageResult, outage_of
from mnk.radio.printing import fit_text, outage_text
from mnk.radio.recording import Prepared, prepare
from mnk.types import Floats


class Answer(NamedTuple):
    readings: Readings
    sample: Prepared
    method: str
    result: FitResult | OutageResult
    level: float
    intervals: Floats
    interval: str = ""  # the kind of a fit's
    test: GofResult | None = None

    @property
    def findings(self) -> Sequence[Finding]:
        return self.result._findings

    def text(self) -> str:
        if isinstance(self.result, OutageResult):
            return outage_text(self.result, self.intervals, self.level)
        text = fit_text(self.result, self.intervals, self.level, self.interval, self.sample.dialect)
        return f"{text}\n\n{self.test.summary()}" if self.test else text

    def record(self) -> dict[str, Any]:
        """For JSON."""
        result, recording, (n, k) = self.result, self.sample.recording, self.sample.given.shape
        fit = result._fit if isinstance(result, OutageResult) else result
        record: dict[str, Any] = {"method": self.method, "n": n, "k": k}
        record |= _attributes(self.sample, "kind resolution") | _attributes(recording, "normalised")
        for name in ("branch_m", "branch_power"):
            record[name] = getattr(fit, name) if fit else [None] * k
        record |= {"local_mean": recording.window or None, "level": self.level}
        if isinstance(result, OutageResult):
            record |= _attributes(result, "threshold probability joint observed band testable")
        else:
            record |= _attributes(fit, "m omega names se loglik aic projected on_bound degenerate")
            record |= {"interval": self.interval}
        record |= {"conf_int": self.intervals, "worth": result._worth}
        if self.test:
            record |= _attributes(self.test, "statistic pvalue n_resamples n_failed resample_size")
        record |= {"warnings": result.warnings, "codes": [found.code for found in self.findings]}
        dropped = self.readings.dropped
        record |= {"columns": self.readings.columns, "n_dropped": len(dropped)}
        return {name: _plain(value) for name, value in record.items()} | {"dropped_lines": dropped}


def _attributes(result: object, names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names.split()}


def _plain(value: Any) -> Any:
    """JSON has neither arrays nor NaN."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _dialect(readings: Readings, sample: Prepared, arguments: Namespace) -> FlagDialect:
    if sample.is_cumulated:  # there a column is not one branch
        return FlagDialect(arguments.every, readings.antennas)
    in_the_file = partial(as_in_the_file, readings=readings, negated=arguments.negate)
    names = readings.antennas, readings.columns, readings.keys
    return FlagDialect(arguments.every, *names, arguments.negate, in_the_file)


def _doubts(readings: Readings, sample: Prepared) -> Iterator[Finding]:
    """What only the file can show: its columns' names, and the columns that were left out."""
    if not np.iscomplexobj(readings.as_read):
        yield from misspellings(readings)
    rows = some_rows(len(sample.values))
    groups = pooled_labels(readings, rows)
    for name, group in groups.items():
        if (branch := differing_branch(sample.values[rows], group, len(groups))) is not None:
            yield groups_in(name, readings.labels[name], sample.given[:, branch])


def answer(readings: Readings, arguments: Namespace) -> Answer:
    method, level = arguments.method, arguments.level
    sample = prepare(
        readings.values,
        readings.kind,
        resolution=arguments.resolution,
        normalise=arguments.normalise,
        local_mean=arguments.local_mean,
    )
    doubts = [*readings.doubts, *_doubts(readings, sample), *check_level(level)]
    say = _dialect(readings, sample, arguments)
    sample = sample._replace(doubts=doubts, zeros_dropped=readings.zeros, dialect=say)
    answered = partial(Answer, readings, sample, method)
    with warnings.catch_warnings(action="ignore", category=EstimateWarning):  # the answer has them
        if arguments.command == "outage":
            outage = outage_of(sample, arguments.threshold, method=method)
            return answered(outage, level, outage.conf_int(level))
        resampled = arguments.command == "gof" or arguments.interval == "bootstrap"
        fit = fit_prepared(sample, method, check=True, resampled=resampled)
        count, interval, test = arguments.resamples, arguments.interval, None
        with tqdm(desc="Bootstrap", total=count, delay=1, disable=None, leave=False) as bar:
            draws = {"rng": arguments.seed, "progress": bar.update}
            if arguments.command == "gof":
                size = arguments.full_size
                test = bootstrap_fit(sample, fit, resamples=count, full_size=size, **draws)
            intervals = fit.conf_int(level, method=interval, n_resamples=count, **draws)
    return answered(fit, level, intervals, fit.interval if interval == "wald" else interval, test)
