"""The record that is kept of each result: the settings, code, packages and inputs that made it.

A job notes the code and the packages that it really loaded, so no form of import escapes it.
"""

import hashlib
import os
import platform
import re
import sys
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from mnk.files.plain import read_json, write_json

FORMAT_VERSION = 1
PACKAGES = ("numpy", "scipy", "pandas", "matplotlib", "mpmath", "jinja2", "h5py")
WORKFLOW = Path(__file__).resolve().parents[4]
_LARGEST_HASHED = 2**30  # bytes; the dataset's zip would take a minute

Digests = dict[str, str | None]  # by file name; None where the content is not known


class Job(NamedTuple):
    """One run of a step, as its rule describes it."""

    script: str
    settings: Mapping[str, Any]
    inputs: Sequence[str]
    outputs: Sequence[str]
    root: str  # the config's output_root
    commit: str


class Origin(NamedTuple):
    """What a finished job used and made. Each of its outputs has a copy."""

    settings: Mapping[str, Any]
    code: Digests
    versions: dict[str, str]
    commit: str
    machine: str
    inputs: Digests
    outputs: Digests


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


def code_name(file: Path) -> str:
    """Relative to the workflow, so that the project's folder can be moved."""
    return os.path.relpath(file.parent.resolve() / file.name, WORKFLOW)


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"


def _loaded_versions() -> dict[str, str]:
    versions = {"python": platform.python_version()}
    for name in PACKAGES:
        if name in sys.modules:
            versions[name] = getattr(sys.modules[name], "__version__", "unknown")
    return versions


def _loaded_files(script: Path) -> list[Path]:
    """The script, and the modules that came from the library, the workflow or its own folder."""

    @cache  # resolving every module's path would take 30 ms
    def is_own(folder: str) -> bool:
        resolved = Path(folder).resolve()
        return resolved.is_relative_to(WORKFLOW) or resolved == script.parent.resolve()

    files = [script]
    for name, module in list(sys.modules.items()):
        file = getattr(module, "__file__", None)
        if file and (name.startswith("mnk.") or is_own(file.rpartition(os.sep)[0])):
            files.append(Path(file))
    return sorted(files)


def _loaded_code(script: Path, started: float) -> Digests:
    code: Digests = {}
    for file in _loaded_files(script):
        content = digest(file)
        # An edit while the job ran may or may not be in its result.
        is_untouched = content and file.stat().st_ctime < started
        code[code_name(file)] = content if is_untouched else None
    return code


class Origins:
    """The records of the results under one output root."""

    def __init__(self, root: Path) -> None:
        self._root = root

    def name(self, file: str) -> str:
        """What the records call a file: its path from the root, if it lies there."""
        relative = os.path.relpath(file, self._root)
        return file if relative.startswith(f"..{os.sep}") else relative

    def _path(self, name: str) -> Path:
        return self._root / "data/origins" / f"{name}.json"

    def has(self, name: str) -> bool:
        """Whether a job has ever begun to make this file."""
        if Path(name).is_absolute() or name.startswith(".."):
            return False
        return self._path(name).exists()

    def read(self, name: str) -> Origin | None:
        """None unless the job that made this result is known to have finished."""
        if not self.has(name):
            return None
        try:
            record = read_json(self._path(name))
            if record["format_version"] != FORMAT_VERSION:
                return None
            origin = Origin(**{field: record[field] for field in Origin._fields})
        except (ValueError, KeyError, TypeError):
            return None
        tables = (origin.settings, origin.code, origin.versions, origin.inputs, origin.outputs)
        return origin if all(isinstance(table, dict) for table in tables) else None

    def digest_when_made(self, file: str) -> str | None:
        origin = self.read(self.name(file))
        return origin.outputs.get(self.name(file)) if origin else None

    def _write(self, outputs: Iterable[str], fields: Mapping[str, Any]) -> None:
        for output in outputs:
            write_json(self._path(self.name(output)), {"format_version": FORMAT_VERSION, **fields})

    def digests(self, files: Iterable[str]) -> Digests:
        return {self.name(file): digest(Path(file)) for file in files}

    def withdraw(self, outputs: Iterable[str]) -> None:
        """Empty their records, so that an interrupted job cannot look current."""
        self._write(outputs, {})

    def record(self, job: Job, *, inputs: Digests, started: float) -> None:
        """Store the origin of a job that has just finished in this process."""
        origin = Origin(
            settings=job.settings,
            code=_loaded_code(Path(job.script), started),
            versions=_loaded_versions(),
            commit=job.commit,
            machine=machine(),
            inputs=inputs,
            outputs=self.digests(job.outputs),
        )
        self._write(job.outputs, origin._asdict())
