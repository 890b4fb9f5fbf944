"""`mnk fit` and `mnk gof`, from a file to printed results."""

import json
import re
import sys
import warnings
from argparse import Namespace
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from mnk.cli.flags import FlagDialect
from mnk.cli.sample_file import read_sample_file
from mnk.cli.tabular.faults import usable_rows
from mnk.cli.tabular.reading import Readings
from mnk.errors import DataError
from mnk.inference.fitting import FitResult, fit_prepared, format_fit
from mnk.inference.goodness import GofResult, bootstrap_fit
from mnk.inference.recording import Prepared, prepare
from mnk.model.validation import checked_sample
from mnk.types import Floats, Kind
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


def _compute(
    sample: Prepared, result: FitResult, arguments: Namespace
) -> tuple[Floats, GofResult | None]:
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
    return intervals, test


def _plain(value: Any) -> Any:
    """JSON has neither arrays nor NaN."""
    if isinstance(value, np.ndarray):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _as_json(result: FitResult, test: GofResult | None, extra: dict[str, Any]) -> str:
    names = (
        "method kind resolution normalised n k m omega names se loglik aic projected on_bound"
        " degenerate warnings"
    )
    record = {name: getattr(result, name) for name in names.split()} | extra
    if test:
        names = "statistic pvalue n_resamples n_failed resample_size"
        record |= {name: getattr(test, name) for name in names.split()}
    return json.dumps({name: _plain(value) for name, value in record.items()}, indent=2)


def _analyse(arguments: Namespace) -> None:
    source, notes = "standard input" if arguments.file == "-" else arguments.file, list[str]()
    if arguments.plot:
        _check_plot(arguments.plot)
    try:
        read = read_sample_file(arguments, notes)
        table, kind = _real_rows(read, arguments, notes)
        values, dropped = usable_rows(table, kind, arguments.drop_bad_rows, notes)
    except DataError as error:
        raise DataError(f"{source}: {error}") from None
    sample = prepare(
        checked_sample(values, kind),
        kind,
        resolution=arguments.resolution,
        normalise=arguments.normalise,
        from_complex=np.iscomplexobj(read.values),
    )
    dialect = FlagDialect(arguments.every, table.antennas)
    result = fit_prepared(sample, arguments.method, check=True, dialect=dialect)
    intervals, test = _compute(sample, result, arguments)
    if arguments.plot:
        from mnk.plots.diagnostic import plot_diagnostic  # Matplotlib is slow to import

        title = f"{Path(source).name}: {result.method}, n = {result.n:,}"
        with warnings.catch_warnings(action="ignore"):  # the font may lack a letter of the name
            plot_diagnostic(sample.increments(), result, title, [arguments.plot])
    for note in notes:
        print(f"mnk: {source}: {note}", file=sys.stderr)
    if arguments.json:
        for message in result.warnings:
            print(f"mnk: warning: {message}", file=sys.stderr)
        interval = {"conf_int": intervals, "interval": arguments.interval, "level": arguments.level}
        reading = {"columns": table.columns, "n_dropped": len(dropped), "dropped_lines": dropped}
        print(_as_json(result, test, interval | reading))
    else:
        name = "Wald" if arguments.interval == "wald" else "bootstrap"
        print(format_fit(result, intervals, f"{100 * arguments.level:g}% {name} interval"))
        if test:
            print(f"\n{test.summary()}")


def analyse(arguments: Namespace) -> None:
    try:
        _analyse(arguments)
    except Refusal as refusal:
        raise DataError(refusal.notice.words(FlagDialect())) from None
