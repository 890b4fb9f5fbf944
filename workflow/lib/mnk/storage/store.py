"""Arrays on disk: an .npz file with a versioned JSON header. docs/workflow.md has the format."""

import json
import tokenize
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from mnk.errors import DataError
from mnk.storage.files import atomic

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


def save(path: Path, header: Mapping[str, Any], arrays: Mapping[str, Any]) -> None:
    text = json.dumps({"format_version": FORMAT_VERSION, **header})
    with atomic(path) as scratch, scratch.open("wb") as stream:
        np.savez(stream, header=np.frombuffer(text.encode(), np.uint8), **arrays)


def load(path: Path) -> tuple[dict[str, Any], dict[str, Any]]:
    """The header and arrays, with every member's CRC checked."""
    with path.open("rb") as stream:
        try:
            arrays = {}
            with zipfile.ZipFile(stream) as archive:
                for name in archive.namelist():
                    with archive.open(name) as member:
                        arrays[name.removesuffix(".npy")] = np.lib.format.read_array(member)
                        if member.read():  # the CRC is checked only at the member's end
                            raise ValueError(f"{name} has bytes left over")
            header = json.loads(arrays.pop("header").tobytes())
        except (*DAMAGE, OSError) as error:
            raise damaged(path, str(error)) from None
    check_version(path, header.pop("format_version", None))
    return header, arrays


def damaged(path: Path, reason: str) -> DataError:
    return DataError(f"{path} is damaged ({reason}); delete it and run again to remake it")


def check_version(path: Path, version: object) -> None:
    if version != FORMAT_VERSION:
        raise DataError(
            f"{path} has format version {version}, and this release reads version "
            f"{FORMAT_VERSION}; upgrade mnk, or delete the file to remake it"
        )
