"""Internal: `mnk fit` and `mnk gof`, from a file to printed results."""

import json
import sys
import warnings
from argparse import Namespace
from dataclasses import fields
from pathlib import Path
from typing import Any

import numpy as np
from tqdm import tqdm

from mnk.cli.tabular.faults import usable_rows
from mnk.cli.tabular.reading import Options, read_table
from mnk.errors import DataError, EstimateWarning
from mnk.inference.fitting import FitResult, fit, format_fit
from mnk.inference.goodness import GofResult, gof
from mnk.limits import MAX_FILE_BYTES
from mnk.types import Floats


def _content(file: str) -> bytes:
    if file == "-":
        content = sys.stdin.buffer.read(MAX_FILE_BYTES + 1)
    elif Path(file).stat().st_size <= MAX_FILE_BYTES:
        content = Path(file).read_bytes()
    else:
        content = None
    if content is None or len(content) > MAX_FILE_BYTES:
        raise DataError(f"is larger than the limit of {MAX_FILE_BYTES / 1e9:g} GB; use a subsample")
    return content


def _check_plot(path: Path) -> None:
    if path.suffix.lower() not in (".pdf", ".png", ".svg"):
        raise DataError(f"--plot {path} must end in .pdf, .png or .svg")


def _compute(values: Floats, arguments: Namespace) -> tuple[FitResult, Floats, GofResult | None]:
    bar = tqdm(desc="Bootstrap", total=arguments.resamples, delay=1, disable=None, leave=False)
    bootstrap = {"n_resamples": arguments.resamples, "rng": arguments.seed, "progress": bar.update}
    test = None
    with bar, warnings.catch_warnings(action="ignore", category=EstimateWarning):  # printed later
        if arguments.command == "gof":
            test = gof(values, arguments.method, kind=arguments.kind, **bootstrap)
        result = test.fit if test else fit(values, arguments.method, kind=arguments.kind)
        return (
            result,
            result.conf_int(arguments.level, method=arguments.interval, **bootstrap),
            test,
        )


def _plain(value: Any) -> Any:
    """JSON has neither arrays nor NaN."""
    if isinstance(value, np.ndarray):
        return [_plain(item) for item in value]
    return None if isinstance(value, float) and not np.isfinite(value) else value


def _as_json(result: FitResult, test: GofResult | None, extra: dict[str, Any]) -> str:
    names = "method kind n k m omega names se loglik aic projected on_bound degenerate warnings"
    record = {name: getattr(result, name) for name in names.split()} | extra
    if test:
        record |= {n: getattr(test, n) for n in ("statistic", "pvalue", "n_resamples", "n_failed")}
    return json.dumps({name: _plain(value) for name, value in record.items()}, indent=2)


def analyse(arguments: Namespace) -> None:
    source = "standard input" if arguments.file == "-" else arguments.file
    options = Options(**{field.name: getattr(arguments, field.name) for field in fields(Options)})
    notes: list[str] = []
    if arguments.plot:
        _check_plot(arguments.plot)
    try:
        table = read_table(_content(arguments.file), options, notes)
        values, dropped = usable_rows(table, arguments.kind, arguments.drop_bad_rows, notes)
    except DataError as error:
        raise DataError(f"{source}: {error}") from None
    result, intervals, test = _compute(values, arguments)
    if arguments.plot:
        from mnk.plots.diagnostic import plot_diagnostic  # Matplotlib is slow to import

        title = f"{Path(source).name}: {result.method}, n = {result.n:,}"
        with warnings.catch_warnings(action="ignore"):  # the font may lack a letter of the name
            plot_diagnostic(values, result, title, [arguments.plot])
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
