"""`mnk fit`, `mnk gof` and `mnk outage`, from a file to printed results."""

import json
import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

from tqdm import tqdm

from mnk.cli.answers import answer
from mnk.cli.flags import FLAGS
from mnk.cli.groups import Group, Results
from mnk.cli.spreadsheet import write_results
from mnk.errors import DataError
from mnk.files.arrays import ChannelArray
from mnk.files.formats.variable import Source, content_of
from mnk.files.labels import groups_of
from mnk.files.opening import open_file, unpacked
from mnk.files.request import Request
from mnk.files.selection import chosen_readings, chosen_rows, usable_rows
from mnk.files.tabular.reading import Table
from mnk.limits import MAX_PANELS
from mnk.wording import Notes


def _is_same(one: Path, other: Path) -> bool:
    return one == other or (one.exists() and other.exists() and one.samefile(other))


def _checked_outputs(arguments: Namespace) -> dict[str, Path]:
    """By their flags, and resolved, so that what is checked is what is written."""
    plot, outputs = arguments.plot, dict[str, Path]()
    if plot and plot.suffix.lower() not in (".pdf", ".png", ".svg"):
        raise DataError(f"--plot {plot} must end in .pdf, .png or .svg")
    if plot and arguments.by and len(getattr(arguments, "threshold", None) or ()) > MAX_PANELS:
        raise DataError(f"--plot with --by draws at most {MAX_PANELS} thresholds")
    read = Path("/dev/stdin" if arguments.file == "-" else arguments.file)
    taken = {"the file that is read": read, "standard output": Path("/dev/stdout")}
    for flag in filter(vars(arguments).get, ("csv", "plot")):
        given = getattr(arguments, flag)
        path = Path(os.path.realpath(given.parent), given.name)
        if str(given) == "-" or (path.exists() and not path.is_file()):
            raise DataError(f"--{flag} {given} must name an ordinary file")
        for what, other in taken.items():
            if _is_same(path.resolve(), other):
                raise DataError(f"--{flag} {given} would replace {what}")
        outputs[flag], taken[f"the output of --{flag}"] = path, path.resolve()
    return outputs


def _source(file: str, outputs: Iterable[Path]) -> Source:
    """A pipe can be read only once. Only its content shows which file it came from."""
    if file != "-" and Path(file).is_file():
        return Path(file)
    with nullcontext(sys.stdin.buffer) if file == "-" else Path(file).open("rb") as stream:
        content = content_of(stream)
    for path in outputs:
        if path.exists() and content in (path.read_bytes(), unpacked(path, path.name)):
            raise DataError(f"writing {path.name} would replace the file that is read")
    return content


@contextmanager
def opened_rows(
    file: str, request: Request, notes: Notes, outputs: Iterable[Path] = ()
) -> Iterator[Table | ChannelArray]:
    """An error names the file, so the readers can call it "it"."""
    try:
        with open_file(_source(file, outputs), request, "it", notes) as opened:
            yield chosen_rows(opened, request, notes)
    except DataError as error:
        raise DataError(f"{_name(file)}: {FLAGS.error(error)}") from None


def _name(file: str) -> str:
    return "standard input" if file == "-" else file


def _group(labels: tuple[str, ...], rows: Table, request: Request, arguments: Namespace) -> Group:
    notes: Notes = []
    try:
        usable = usable_rows(chosen_readings(rows, request, notes), request, notes)
        return Group(labels, answer(usable, arguments), list(map(FLAGS.words, notes)))
    except DataError as error:
        return Group(labels, error=FLAGS.error(error))


def _results(arguments: Namespace, outputs: Iterable[Path], notes: Notes) -> Results:
    request = Request(**{name: getattr(arguments, name) for name in Request._fields})
    with opened_rows(arguments.file, request, notes, outputs) as rows:
        if isinstance(rows, Table) and request.by:
            names, tables = groups_of(rows, request.by, notes)
            each = tqdm(tables.items(), "Groups", unit="group", delay=1, disable=None, leave=False)
            results = Results(names, [_group(key, own, request, arguments) for key, own in each])
            if not results.answered:
                raise DataError(results.failure())
            notes += results.notes()
            return results
        usable = usable_rows(chosen_readings(rows, request, notes), request, notes)
    return Results([], [Group((), answer(usable, arguments))])


def analyse(arguments: Namespace) -> None:
    outputs, source, notes = _checked_outputs(arguments), _name(arguments.file), Notes()
    results = _results(arguments, outputs.values(), notes)
    if "csv" in outputs:
        write_results(outputs["csv"], results)
    if "plot" in outputs:
        from mnk.cli.pictures import draw  # Matplotlib is slow to import

        draw(results, Path(source).name, outputs["plot"], getattr(arguments, "threshold", None))
    for note in notes:
        print(f"mnk: {source}: {FLAGS.words(note)}", file=sys.stderr)
    if not arguments.json:
        print(results.text())
        return
    for message in results.warnings():
        print(f"mnk: warning: {message}", file=sys.stderr)
    print(json.dumps(results.record(), indent=2))
