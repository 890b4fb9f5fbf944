"""`mnk fit`, `mnk gof` and `mnk outage`, from a file to printed results."""

import json
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from mnk.cli.flags import FlagDialect, flag_spelling
from mnk.cli.groups import pooled_groups
from mnk.errors import DataError
from mnk.files.formats.variable import Source
from mnk.files.opening import content_of, open_file
from mnk.files.readings import Readings
from mnk.files.request import Request
from mnk.files.respelling import NamedLikeDecibels, as_in_the_file, as_real, misspellings
from mnk.files.selection import chosen_readings, usable_rows
from mnk.limits import MAX_FILE_BYTES
from mnk.model.validation import checked_sample
from mnk.radio.fitting import FitResult, fit_prepared, format_fit, interval_heading
from mnk.radio.goodness import bootstrap_fit
from mnk.radio.outages import outage_of
from mnk.radio.recording import Prepared, prepare
from mnk.wording import Refusal


def _check_plot(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".png", ".svg"):
        raise DataError(f"--plot {path} must end in .pdf, .png or .svg")


def read_file(file: str, request: Request, notes: list[str]) -> Readings:
    source: Source = Path(file)
    if file == "-":
        source = content_of(sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
    elif not Path(file).is_file():  # a pipe can be read only once
        source = content_of(Path(file).read_bytes())
    with open_file(source, request, flag_spelling(request.subcarrier or 0), notes) as opened:
        return chosen_readings(opened, request, notes)


def _dialect(arguments: Namespace, read: Readings, sample: Prepared) -> FlagDialect:
    if sample.is_cumulated:  # there a column is not one branch
        return FlagDialect(arguments.every, read.antennas)
    negated = arguments.negate
    return FlagDialect(
        arguments.every,
        read.antennas,
        read.columns,
        read.keys,
        arguments.missing,
        negated,
        partial(as_in_the_file, read=read.values, kind=sample.kind, negated=negated),
    )


def _fit(
    sample: Prepared, readings: Readings, arguments: Namespace, dialect: FlagDialect
) -> FitResult:
    """What the file says against the fit comes first, since it may explain the other warnings."""
    resampled = arguments.command == "gof" or getattr(arguments, "interval", "") == "bootstrap"
    result = fit_prepared(
        sample, arguments.method, check=True, resampled=resampled, dialect=dialect
    )
    found = [] if sample.from_complex else list(misspellings(readings, sample.kind))
    if any(notice.code == "LikeDecibels" for notice in result._notices):
        found = [notice for notice in found if not isinstance(notice, NamedLikeDecibels)]
    notices = (*readings.notices, *found, *pooled_groups(readings, sample), *result._notices)
    return replace(
        result, _notices=notices, warnings=tuple(notice.words(dialect) for notice in notices)
    )


class _Answer(NamedTuple):
    text: str
    record: dict[str, Any]  # for JSON
    warnings: tuple[str, ...]


def _attributes(result: object, names: str) -> dict[str, Any]:
    return {name: getattr(result, name) for name in names.split()}


def _fit_and_test(
    sample: Prepared, result: FitResult, arguments: Namespace, dialect: FlagDialect
) -> _Answer:
    resamples, seed, test = arguments.resamples, arguments.seed, None
    with tqdm(desc="Bootstrap", total=resamples, delay=1, disable=None, leave=False) as bar:
        if arguments.command == "gof":
            test = bootstrap_fit(
                sample,
                result,
                resamples=resamples,
                rng=seed,
                progress=bar.update,
                full_size=arguments.full_size,
            )
        intervals = result.conf_int(
            arguments.level,
            method=arguments.interval,
            n_resamples=resamples,
            rng=seed,
            progress=bar.update,
        )
    interval = result.interval if arguments.interval == "wald" else "bootstrap"
    text = format_fit(result, intervals, interval_heading(arguments.level, interval), dialect)
    record = _attributes(result, "m omega names se loglik aic projected on_bound degenerate")
    record |= {"conf_int": intervals, "interval": interval}
    if test:
        text += f"\n\n{test.summary()}"
        record |= _attributes(test, "statistic pvalue n_resamples n_failed resample_size")
    if arguments.plot:
        from mnk.plots.diagnostic import plot_diagnostic  # Matplotlib is slow to import

        with _titled(arguments, f"{result.method}, n = {result.n:,}") as title:
            plot_diagnostic(sample, result, title, [arguments.plot])
    return _Answer(text, record, result.warnings)


def _outage(
    sample: Prepared, result: FitResult, arguments: Namespace, dialect: FlagDialect
) -> _Answer:
    found = outage_of(sample, result, arguments.threshold, dialect)
    record = _attributes(found, "threshold probability joint observed band testable")
    record |= {"conf_int": found.conf_int(arguments.level)}
    if arguments.plot:
        from mnk.plots.outage import plot_outage

        with _titled(arguments, f"n = {result.n:,}, k = {result.k}") as title:
            plot_outage(found, title, [arguments.plot], arguments.level)
    return _Answer(found.summary(arguments.level), record, found.warnings)


def _source(arguments: Namespace) -> str:
    return "standard input" if arguments.file == "-" else arguments.file


@contextmanager
def _titled(arguments: Namespace, subject: str) -> Iterator[str]:
    with warnings.catch_warnings(action="ignore"):  # the font may lack a letter of the name
        yield f"{Path(_source(arguments)).name}: {subject}"


def _plain(value: Any) -> Any:
    """JSON has neither arrays nor NaN."""
    if isinstance(value, np.ndarray):
        value = value.tolist()
    if isinstance(value, list):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _analyse(arguments: Namespace) -> None:
    source, notes = _source(arguments), list[str]()
    if arguments.plot:
        _check_plot(arguments.plot)
    request = Request(**{name: getattr(arguments, name) for name in Request._fields})
    try:
        read = read_file(arguments.file, request, notes)
        readings, kind = as_real(read, request, notes)
        readings, zeros = usable_rows(readings, kind, request.drop_bad_rows, FlagDialect(), notes)
    except DataError as error:
        raise DataError(f"{source}: {error}") from None
    sample = prepare(
        checked_sample(readings.values, kind),
        kind,
        resolution=arguments.resolution,
        normalise=arguments.normalise,
        local_mean=arguments.local_mean,
        from_complex=np.iscomplexobj(read.values),
        zeros_dropped=zeros,
    )
    dialect = _dialect(arguments, read, sample)
    result = _fit(sample, readings, arguments, dialect)
    compute = _outage if arguments.command == "outage" else _fit_and_test
    answer = compute(sample, result, arguments, dialect)
    for note in notes:
        print(f"mnk: {source}: {note}", file=sys.stderr)
    if not arguments.json:
        print(answer.text)
        return
    for message in answer.warnings:
        print(f"mnk: warning: {message}", file=sys.stderr)
    record = {
        **_attributes(result, "method kind resolution normalised n k branch_m branch_power"),
        **_attributes(arguments, "local_mean level"),
        **answer.record,
        "warnings": answer.warnings,
        "columns": readings.columns,
        "n_dropped": len(readings.dropped),
        "dropped_lines": readings.dropped,
    }
    print(json.dumps({name: _plain(value) for name, value in record.items()}, indent=2))


def analyse(arguments: Namespace) -> None:
    try:
        _analyse(arguments)
    except Refusal as refusal:
        raise DataError(refusal.notice.words(FlagDialect())) from None
