"""`mnk replicate`: copy the workflow from the installed package to a folder, and run it."""

import hashlib
import os
import shutil
import sys
import tomllib
from pathlib import Path
from typing import NoReturn

from mnk.errors import DataError
from mnk.files.plain import read_json, write_bytes, write_json
from mnk.files.store import FORMAT_VERSION, check_version

RECORD = ".mnk-files.json"
_PACKAGE = Path(__file__).resolve().parents[1]


def _files_under(root: Path) -> list[Path]:
    found = [root] if root.is_file() else sorted(root.rglob("*"))
    unwanted = {"__pycache__", "_project"}
    return [f for f in found if f.is_file() and not unwanted & set(f.relative_to(root).parts)]


def _shipped_files() -> dict[str, Path]:
    project, names = _PACKAGE / "_project", ["."]
    if not project.is_dir():  # an editable install, which takes what a wheel would have
        project = _PACKAGE.parents[2]
        settings = tomllib.loads((project / "pyproject.toml").read_text("utf-8"))
        names = settings["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"]
    files = {f.relative_to(project): f for name in names for f in _files_under(project / name)}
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


def _remove(folder: Path, name: str) -> None:
    """Delete a file, and the folders that then hold nothing but Python's caches."""
    (folder / name).unlink()
    for parent in Path(name).parents[:-1]:
        if {entry.name for entry in (folder / parent).iterdir()} - {"__pycache__"}:
            return
        shutil.rmtree(folder / parent)


def install_workflow(folder: Path) -> list[str]:
    """Make the untouched files those of this release. Return the edited ones, which are kept."""
    written, shipped, edited = _read_record(folder / RECORD), _shipped_files(), []
    for name in written.keys() - shipped.keys():
        target = folder / name
        if not target.is_file() or not target.resolve().is_relative_to(folder.resolve()):
            del written[name]
        elif _digest(target.read_bytes()) == written[name]:
            _remove(folder, name)
            del written[name]
        else:
            edited.append(name)
    for name, source in shipped.items():
        target, content = folder / name, source.read_bytes()
        current = _digest(target.read_bytes()) if target.exists() else None
        if current not in (None, _digest(content), written.get(name)):
            edited.append(name)
            continue
        if current != _digest(content):
            write_bytes(target, content)
        written[name] = _digest(content)
    write_json(folder / RECORD, {"format_version": FORMAT_VERSION, "sha256": written})
    return sorted(edited)


def replicate(folder: Path, arguments: list[str]) -> NoReturn:
    edited, shipped = install_workflow(folder), _shipped_files()
    for name in edited:
        remark = "delete it to get this release's" if name in shipped else "it is no longer used"
        print(f"mnk: keeping your version of {folder / name}; {remark}", file=sys.stderr)
    os.chdir(folder)
    os.execv(sys.executable, [sys.executable, "-m", "snakemake", *arguments])
