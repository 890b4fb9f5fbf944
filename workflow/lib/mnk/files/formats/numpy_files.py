"""NumPy's .npy and .npz files. Nothing is ever unpickled."""

import io
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from mnk.files.formats.variable import LOGICAL, TEXT, Entry, Source, Unread, held, open_stream


def load_npy(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Entry]:
    if isinstance(source, Path):
        yield held("an array", np.load(source, mmap_mode="r", allow_pickle=False))
    else:
        yield held("an array", np.load(io.BytesIO(source), allow_pickle=False))


def _member(archive: np.lib.npyio.NpzFile, name: str) -> Entry:
    try:
        array = archive[name]
    except ValueError as error:
        if "pickle" not in str(error):
            raise
        return Unread(name, "Python objects, which are never loaded", could_be_data=True)
    if not isinstance(array, np.ndarray):
        return Unread(name, "a file of another format")
    if array.dtype.kind in "iufcV":
        return held(name, array)
    return Unread(name, {"S": TEXT, "U": TEXT, "b": LOGICAL}.get(array.dtype.kind, "times"))


def load_npz(source: Source, wanted: str | None, stack: ExitStack) -> Iterator[Entry]:
    with open_stream(source) as stream, np.load(stream, allow_pickle=False) as archive:
        for name in dict.fromkeys(archive.files):  # of a name that was added twice, the last
            yield _member(archive, name) if wanted in (None, name) else Unread(name)
