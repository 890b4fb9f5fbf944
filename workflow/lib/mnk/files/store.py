"""Arrays on disk: an .npz file with a versioned JSON header. docs/workflow.md has the format."""

import json
import tokenize
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from mnk.errors import DataError
from mnk.files.plain import atomic

FORMAT_VERSION = 1
# What NumPy and zipfile raise on a damaged file, depending on the byte that was hit.
DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    tokenize.TokenError,
    EOFError,
    KeyError,
    RuntimeError,
    SyntaxError,
    ValueError,
)


def save(
    path: Path, header: Mapping[str, Any], arrays: Mapping[str, Any] | Iterable[tuple[str, Any]]
) -> None:
    """Pairs are written one at a time, and the header after them, so they may still add to it."""
    with atomic(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:

        def write(name: str, array: Any) -> None:
            with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                np.lib.format.write_array(member, np.asarray(array), allow_pickle=False)

        for name, array in arrays.items() if isinstance(arrays, Mapping) else arrays:
            write(name, array)
        text = json.dumps({"format_version": FORMAT_VERSION, **header})
        write("header", np.frombuffer(text.encode(), np.uint8))


class _Arrays(np.lib.npyio.NpzFile):
    path: Path
    zip: zipfile.ZipFile

    def __getitem__(self, name: str) -> Any:
        with _reporting_damage(self.path), self.zip.open(f"{name}.npy") as member:
            array = np.lib.format.read_array(member)
            if member.read():  # the CRC is checked only at the member's end
                raise ValueError(f"{name} has bytes left over")
        return array


@contextmanager
def _reporting_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except DataError:
        raise
    except (*DAMAGE, OSError) as error:
        raise damaged(path, str(error)) from None


@contextmanager
def opened(path: Path) -> Iterator[tuple[dict[str, Any], Mapping[str, Any]]]:
    """The header, and arrays that stay on disk until they are used."""
    with path.open("rb") as stream:
        with _reporting_damage(path):
            arrays = _Arrays(stream)
            arrays.path = path
            header = json.loads(arrays["header"].tobytes())
            arrays.files.remove("header")
        check_version(path, header.pop("format_version", None))
        yield header, arrays


def load(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    with opened(path) as (header, arrays):
        return header, dict(arrays)


def damaged(path: Path, reason: str) -> DataError:
    return DataError(f"{path} is damaged ({reason}); delete it and run again to remake it")


def check_version(path: Path, version: object) -> None:
    if version != FORMAT_VERSION:
        raise DataError(
            f"{path} has format version {version}, and this release reads version "
            f"{FORMAT_VERSION}; upgrade mnk, or delete the file to remake it"
        )
