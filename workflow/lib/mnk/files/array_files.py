"""Tell the format of a user's array file, and choose the variable to read from it."""

import zipfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mnk.errors import DataError, listing
from mnk.files.formats.hdf5 import load_hdf5
from mnk.files.formats.matlab import load_matlab
from mnk.files.formats.netcdf import load_netcdf
from mnk.files.formats.numpy_files import load_npy, load_npz
from mnk.files.formats.octave import is_octave_text, load_octave
from mnk.files.formats.variable import Entry, Source, Unread, Variable, open_stream
from mnk.files.store import DAMAGE
from mnk.findings import Finding
from mnk.wording import Options, Refusal

Loader = Callable[[Source, str | None, ExitStack], Iterator[Entry]]

_SIGNATURES: dict[bytes, Loader] = {
    b"\x93NUMPY": load_npy,
    b"MATLAB 5.0": load_matlab,
    b"CDF\x01": load_netcdf,
    b"CDF\x02": load_netcdf,
}
_HDF5_OFFSETS = (0, 512, 1024, 2048, 4096)  # a block of the writer's own may come first
_START_BYTES = 8192
_OTHER_FORMATS = {
    b"CDF\x05": "netCDF's format CDF-5; convert it with: nccopy -k nc4 OLD.nc NEW.nc",
    b"Octave-1-": "Octave's binary format; load it in Octave and write it with: save -v7 NEW.mat",
}
_PLAIN_ARRAY = "save it as a plain numeric array, with a column for each branch"


def unreadable(name: object, error: Exception) -> DataError:
    if "pickle" in str(error) or "Python objects" in str(error):
        return DataError(
            f"{name} is not a plain numeric array, and Python objects are never loaded"
        )
    return DataError(f"{name} is truncated or damaged ({error})")


def find_loader(source: Source, label: str) -> Loader | None:
    """By the content, and by the suffix only where that says nothing. None for other files."""
    with open_stream(source) as stream:
        start = stream.read(_START_BYTES)
        if start.startswith(b"PK") and zipfile.is_zipfile(stream):
            names = zipfile.ZipFile(stream).namelist()
            return load_npz if any(name.endswith(".npy") for name in names) else None
    for signature, loader in _SIGNATURES.items():
        if start.startswith(signature):
            return loader
    if any(start.startswith(b"\x89HDF", offset) for offset in _HDF5_OFFSETS):
        return load_hdf5
    if is_octave_text(start):
        return load_octave
    for signature, advice in _OTHER_FORMATS.items():
        if start.startswith(signature):
            raise DataError(f"{label} is in {advice}")
    suffix = source.suffix.lower() if isinstance(source, Path) else ""
    if suffix == ".mat" and b"\0" in start:  # v4 has no signature, and `save -ascii` is a table
        return load_matlab
    return load_npz if suffix == ".npz" else None


class Choice(NamedTuple):
    variables: list[Variable]
    passed_over: list[Entry]
    doubts: list[Finding]


def _is_named(entry: Entry, wanted: str) -> bool:
    """HDF5's own /run/csi is as good as run.csi."""
    return entry.name in (wanted, wanted.removeprefix("/").replace("/", "."))


def _only_rises(variable: Variable) -> bool:
    """As a vector of times or frequencies does."""
    values = variable.corner().squeeze()
    is_real_vector = values.ndim == 1 and values.dtype.kind in "iuf"
    return is_real_vector and len(values) > 4 and bool((values[1:] >= values[:-1]).all())


def _no_choice(entries: list[Entry], label: str, wanted: str | None) -> DataError:
    if named := [entry for entry in entries if wanted and _is_named(entry, wanted)]:
        way_out = f"; {_PLAIN_ARRAY}" if named[0].could_be_data else ""
        return DataError(f"{label} holds {named[0]}, which is not read{way_out}")
    variables = sorted((e for e in entries if isinstance(e, Variable)), key=lambda v: -v.size)
    unread = [entry for entry in entries if isinstance(entry, Unread)]
    contents = listing([*variables, *unread], 20)
    doubtful = listing([entry.name for entry in unread if entry.could_be_data])
    way_out = f"; if the data is in {doubtful}, {_PLAIN_ARRAY}" if doubtful else ""
    if not variables:
        only = f", only {contents}" if entries else ""
        return DataError(f"{label} holds no numeric array{only}{way_out}")
    likely = [each for each in variables if each.could_be_data and not _only_rises(each)]
    example = max(likely or variables, key=lambda v: (v.size, np.iscomplexobj(v.corner())))
    message = f"{label} holds {contents}{f', and no {wanted}' if wanted else ''}"
    return Refusal(message, "; choose one, as in ", Options(variable=example.name), way_out)


def _candidates(entries: list[Entry], wanted: str | None) -> list[Variable]:
    variables = [entry for entry in entries if isinstance(entry, Variable)]
    if wanted:
        return [variable for variable in variables if _is_named(variable, wanted)][:1]
    if any(entry.could_be_data for entry in entries):
        return [variable for variable in variables if variable.could_be_data]
    return variables


def _chosen(entries: list[Entry], label: str, wanted: str | None) -> list[Variable]:
    """A name with commas is a list of names, unless the file has it as it stands."""
    names: list[str | None] = [wanted]
    if wanted and not any(_is_named(entry, wanted) for entry in entries):
        names = [name.strip() or wanted for name in wanted.split(",")]
    chosen: list[Variable] = []
    for name in names:
        if len(found := _candidates(entries, name)) != 1:
            raise _no_choice(entries, label, name)
        if found[0].name in [variable.name for variable in chosen]:
            raise DataError(f"{wanted} names a variable twice")
        chosen += found
    return chosen


@contextmanager
def open_variables(source: Source, label: str, wanted: str | None) -> Iterator[Choice]:
    """The variables that are wanted, or the only one."""
    with ExitStack() as stack:
        try:
            loader = find_loader(source, label)
            assert loader  # a table never comes here
            wanted = None if loader is load_npy else wanted  # its one array has no name
            entries = list(loader(source, wanted, stack))
            if wanted and not _candidates(entries, wanted):  # it is a list, or the error lists all
                entries = list(loader(source, None, stack))
            chosen = _chosen(entries, label, wanted)
        except DataError:
            raise
        except (*DAMAGE, OSError) as error:
            raise unreadable(label, error) from None
        others = [entry for entry in entries if all(entry is not own for own in chosen)]
        doubtful = [str(entry) for entry in others if entry.could_be_data and not wanted]
        doubt = Finding("unread", {"others": doubtful, "chosen": chosen[0].name})
        yield Choice(chosen, others, [doubt] if doubtful else [])
