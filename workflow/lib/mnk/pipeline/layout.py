"""Lay the workflow out in a folder, from the installed package."""

import hashlib
from pathlib import Path

from mnk.io.files import read_json, write_bytes, write_json
from mnk.io.store import FORMAT_VERSION, check_version
from mnk.model.errors import DataError

RECORD = ".mnk-files.json"
_PACKAGE = Path(__file__).resolve().parents[1]
# The same list as force-include in pyproject.toml; a test keeps them in step.
SHIPPED = (
    "CITATION.cff",
    "LICENSE",
    "README.md",
    "Snakefile",
    "config",
    "data/README.md",
    "docs",
    "environment.yml",
    "profiles",
    "workflow/captions",
    "workflow/rules",
    "workflow/schemas",
    "workflow/scripts",
    "workflow/templates",
)


def _files_under(root: Path) -> list[Path]:
    found = [root] if root.is_file() else sorted(root.rglob("*"))
    unwanted = {"__pycache__", "_project"}
    return [f for f in found if f.is_file() and not unwanted & set(f.relative_to(root).parts)]


def _shipped_files() -> dict[str, Path]:
    bundled = _PACKAGE / "_project"
    project = bundled if bundled.is_dir() else _PACKAGE.parents[2]  # an editable install
    files = {f.relative_to(project): f for name in SHIPPED for f in _files_under(project / name)}
    files |= {"workflow/lib" / f.relative_to(_PACKAGE.parent): f for f in _files_under(_PACKAGE)}
    return {name.as_posix(): source for name, source in files.items()}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _read_record(path: Path) -> dict[str, str]:
    if not path.exists():
        return {}
    try:
        record = read_json(path)
    except ValueError:
        raise DataError(f"{path} is damaged; delete it, and differing files are kept") from None
    check_version(path, record.get("format_version"))
    return record["sha256"]


def lay_out(folder: Path) -> list[str]:
    """Write missing files and update untouched ones. Return the edited files, which are kept."""
    written, edited = _read_record(folder / RECORD), []
    for name, source in _shipped_files().items():
        target, content = folder / name, source.read_bytes()
        current = _digest(target.read_bytes()) if target.exists() else None
        if current not in (None, _digest(content), written.get(name)):
            edited.append(name)
            continue
        if current != _digest(content):
            write_bytes(target, content)
        written[name] = _digest(content)
    write_json(folder / RECORD, {"format_version": FORMAT_VERSION, "sha256": written})
    return edited
