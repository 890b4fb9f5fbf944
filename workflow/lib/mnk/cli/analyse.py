"""`mnk fit`, `mnk gof` and `mnk outage`, from a file to printed results."""

import json
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from mnk.cli.answers import answer
from mnk.cli.flags import FlagDialect, flag_spelling
from mnk.cli.groups import Group, Results
from mnk.cli.spreadsheet import write_results
from mnk.errors import DataError, describe
from mnk.files.arrays import ChannelArray
from mnk.files.formats.variable import Source
from mnk.files.labels import groups_of
from mnk.files.opening import content_of, open_file
from mnk.files.request import Request
from mnk.files.selection import chosen_readings, chosen_rows, usable_rows
from mnk.files.tabular.reading import Table
from mnk.limits import MAX_FILE_BYTES, MAX_PANELS
from mnk.wording import Refusal


def _check_outputs(arguments: Namespace) -> None:
    """Before any long work."""
    plot, given = arguments.plot, Path(arguments.file)
    if plot and plot.suffix.lower() not in (".pdf", ".png", ".svg"):
        raise DataError(f"--plot {plot} must end in .pdf, .png or .svg")
    if plot and arguments.by and len(getattr(arguments, "threshold", None) or ()) > MAX_PANELS:
        raise DataError(f"--plot with --by draws at most {MAX_PANELS} thresholds")
    for flag, path in [("--plot", plot), ("--csv", arguments.csv)]:
        if path and (str(path) == "-" or (path.exists() and not path.is_file())):
            raise DataError(f"{flag} {path} must name an ordinary file")
        if path and path.exists() and given.exists() and path.samefile(given):
            raise DataError(f"{flag} {path} would replace the file that is read")


@contextmanager
def opened_rows(file: str, request: Request, notes: list[str]) -> Iterator[Table | ChannelArray]:
    source: Source = Path(file)
    if file == "-":
        source = content_of(sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
    elif not Path(file).is_file():  # a pipe can be read only once
        source = content_of(Path(file).read_bytes())
    with open_file(source, request, flag_spelling(request.subcarrier or 0), notes) as opened:
        yield chosen_rows(opened, request, notes)


@contextmanager
def _blamed_on(source: str) -> Iterator[None]:
    try:
        yield
    except DataError as error:
        raise DataError(f"{source}: {error}") from None


def _in_flags(error: DataError) -> str:
    return error.notice.words(FlagDialect()) if isinstance(error, Refusal) else describe(error)


def _single(source: str, request: Request, arguments: Namespace, notes: list[str]) -> Results:
    with _blamed_on(source), opened_rows(arguments.file, request, notes) as rows:
        usable = usable_rows(chosen_readings(rows, request, notes), request, FlagDialect(), notes)
    try:
        return Results([], [Group((), answer(usable, arguments))])
    except Refusal as refusal:
        raise DataError(_in_flags(refusal)) from None


def _group(labels: tuple[str, ...], rows: Table, request: Request, arguments: Namespace) -> Group:
    notes: list[str] = []
    try:
        usable = usable_rows(chosen_readings(rows, request, notes), request, FlagDialect(), notes)
        return Group(labels, answer(usable, arguments), notes)
    except DataError as error:
        return Group(labels, error=_in_flags(error))


def _by_group(source: str, request: Request, arguments: Namespace, notes: list[str]) -> Results:
    with _blamed_on(source), opened_rows(arguments.file, request, notes) as rows:
        assert isinstance(rows, Table)  # a channel refuses --by
        names, tables = groups_of(rows, request.by, notes)
    each = tqdm(tables.items(), "Groups", unit="group", delay=1, disable=None, leave=False)
    results = Results(names, [_group(labels, own, request, arguments) for labels, own in each])
    if not results.answered:
        raise DataError(f"{source}: {results.failure()}")
    notes += results.notes()
    return results


def analyse(arguments: Namespace) -> None:
    _check_outputs(arguments)
    source, notes = "standard input" if arguments.file == "-" else arguments.file, list[str]()
    request = Request(**{name: getattr(arguments, name) for name in Request._fields})
    results = (_by_group if request.by else _single)(source, request, arguments, notes)
    if arguments.csv:
        write_results(arguments.csv, results)
    if arguments.plot:
        from mnk.cli.pictures import draw  # Matplotlib is slow to import

        draw(results, Path(source).name, arguments)
    for note in notes:
        print(f"mnk: {source}: {note}", file=sys.stderr)
    if not arguments.json:
        print(results.text())
        return
    for message in results.warnings():
        print(f"mnk: warning: {message}", file=sys.stderr)
    print(json.dumps(results.record(), indent=2))
