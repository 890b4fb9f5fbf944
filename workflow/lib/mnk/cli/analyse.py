"""`mnk fit`, `mnk gof` and `mnk outage`, from a file to printed results."""

import json
import re
import sys
import warnings
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from mnk.cli.flags import FlagDialect
from mnk.cli.sample_file import read_sample_file
from mnk.cli.tabular.faults import usable_rows
from mnk.cli.tabular.reading import Readings
from mnk.errors import DataError
from mnk.inference.fitting import FitResult, fit_prepared, format_fit
from mnk.inference.goodness import bootstrap_fit
from mnk.inference.outages import outage_of
from mnk.inference.recording import Prepared, prepare
from mnk.model.validation import checked_sample
from mnk.types import Kind
from mnk.wording import Refusal

_DECIBELS = re.compile(r"(?<![a-z])db[mw]?(?![a-z])", re.IGNORECASE)


def _check_plot(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".png", ".svg"):
        raise DataError(f"--plot {path} must end in .pdf, .png or .svg")


def _real_rows(table: Readings, arguments: Namespace, notes: list[str]) -> tuple[Readings, Kind]:
    kind: Kind = arguments.kind or "cumulative"
    values, every = table.values, arguments.every
    if np.iscomplexobj(values):
        kind = arguments.kind or "amplitudes"
        if kind not in ("amplitudes", "powers"):
            raise DataError(f"holds complex coefficients, which are not of --kind {kind}")
        values = np.abs(values.astype(complex)) ** (2 if kind == "powers" else 1)
    elif kind != "db" and (named := next(filter(_DECIBELS.search, table.columns), None)):
        notes.append(f"warning: {named} seems to be in decibels; if it is, use --kind db")
    if every > 1:
        notes.append(f"kept one row in {every}: {len(values[::every]):,} of {len(values):,}")
    return (
        table._replace(
            values=values[::every].astype(float, copy=False), lines=table.lines[::every]
        ),
        kind,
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
    name = "Wald" if arguments.interval == "wald" else "bootstrap"
    text = format_fit(result, intervals, f"{100 * arguments.level:g}% {name} interval", dialect)
    record = _attributes(result, "m omega names se loglik aic projected on_bound degenerate")
    record |= {"conf_int": intervals, "interval": arguments.interval}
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
            plot_outage(found, title, [arguments.plot])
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
    try:
        read = read_sample_file(arguments, notes)
        table, kind = _real_rows(read, arguments, notes)
        usable = usable_rows(table, kind, arguments.drop_bad_rows, notes)
    except DataError as error:
        raise DataError(f"{source}: {error}") from None
    sample = prepare(
        checked_sample(usable.values, kind),
        kind,
        resolution=arguments.resolution,
        normalise=arguments.normalise,
        local_mean=arguments.local_mean,
        from_complex=np.iscomplexobj(read.values),
        zeros_dropped=usable.zeros,
    )
    columns = () if sample.is_cumulated else table.columns  # there a column is not one branch
    dialect = FlagDialect(arguments.every, table.antennas, columns)
    result = fit_prepared(sample, arguments.method, check=True, dialect=dialect)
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
        "columns": table.columns,
        "n_dropped": len(usable.dropped),
        "dropped_lines": usable.dropped,
    }
    print(json.dumps({name: _plain(value) for name, value in record.items()}, indent=2))


def analyse(arguments: Namespace) -> None:
    try:
        _analyse(arguments)
    except Refusal as refusal:
        raise DataError(refusal.notice.words(FlagDialect())) from None
