"""The record that travels with each result: the settings, code, packages and inputs that made it.

A step notes the code that it really loaded, so no form of import escapes it.
"""

import hashlib
import os
import platform
import re
import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from mnk.storage.files import read_json, write_json

FORMAT_VERSION = 1
PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "mpmath", "jinja2", "h5py")
WORKFLOW = Path(__file__).resolve().parents[3]
_LARGEST_HASHED = 2**30  # bytes; the dataset's zip would take a minute

Record = dict[str, Any]


def digest(path: Path) -> str | None:
    """None for a missing file. A huge one is known by its size and date."""
    try:
        status = path.stat()
        if status.st_size > _LARGEST_HASHED:
            return f"{status.st_size} bytes at {status.st_mtime_ns // 10**9}"
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").hexdigest()[:32]
    except (FileNotFoundError, NotADirectoryError):
        return None


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"


def _loaded_code(script: Path, started: float) -> dict[str, str | None]:
    names = (getattr(module, "__file__", None) for module in list(sys.modules.values()))
    installed = str(Path(os.__file__).parent)  # resolving every module's path would take 30 ms
    others = [
        Path(n).resolve()
        for n in names
        if n and "-packages" not in n and not n.startswith(installed)
    ]
    own = [file for file in others if file.is_relative_to(WORKFLOW)]
    return {
        # An edit while the job ran may or may not be in its result.
        os.path.relpath(file, WORKFLOW): digest(file) if file.stat().st_ctime < started else None
        for file in sorted([script.resolve(), *own])
    }


class Origins:
    """The records of the results under one output root. Names in them are relative to it."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def name(self, file: str) -> str:
        relative = os.path.relpath(file, self._root)
        return file if relative.startswith(f"..{os.sep}") else relative

    def _path(self, name: str) -> Path:
        return self._root / "data/origins" / f"{name}.json"

    def has(self, name: str) -> bool:
        return not (Path(name).is_absolute() or name.startswith("..")) and self._path(name).exists()

    def read(self, name: str) -> Record | None:
        """None unless the job that made this result is known to have finished."""
        try:
            record = read_json(self._path(name)) if self.has(name) else {}
        except ValueError:
            return None
        return (
            record
            if record.get("format_version") == FORMAT_VERSION and "outputs" in record
            else None
        )

    def _write(self, outputs: Iterable[str], record: Record) -> None:
        for output in outputs:
            write_json(self._path(self.name(output)), {"format_version": FORMAT_VERSION, **record})

    def digests(self, files: Iterable[str]) -> dict[str, str | None]:
        return {self.name(file): digest(Path(file)) for file in files}

    def begin(self, job: Mapping[str, Any]) -> Record:
        """Withdraw the earlier record, so that an interrupted job cannot look current."""
        self._write(job["outputs"], {})
        return {"inputs": self.digests(job["inputs"])}

    def finish(
        self, job: Mapping[str, Any], begun: Record, settings: object, script: Path, started: float
    ) -> None:
        used = {
            name: v
            for name, v in job["versions"].items()
            if name not in PACKAGES or name in sys.modules
        }
        record = {
            "settings": settings,
            "code": _loaded_code(script, started),
            "versions": used,
            "commit": job["commit"],
            "machine": machine(),
            **begun,
            "outputs": self.digests(job["outputs"]),
        }
        self._write(job["outputs"], record)
