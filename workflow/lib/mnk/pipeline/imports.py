"""The library files that a script uses, so that Snakemake reruns exactly what an edit affects."""

import re
from functools import cache
from pathlib import Path

# Imports in this project are absolute, so this finds them all, also inside functions.
_IMPORT = re.compile(r"^\s*from (mnk\.[\w.]+) import (\([^)]*\)|.*)", re.MULTILINE)


@cache
def _imported(source: Path, library: Path) -> frozenset[Path]:
    candidates = set()
    for module, names in _IMPORT.findall(source.read_text(encoding="utf-8")):
        base = library.joinpath(*module.split("."))
        candidates |= {base, *(base / name for name in re.findall(r"\w+", names))}
    return frozenset(file for base in candidates if (file := base.with_suffix(".py")).is_file())


def library_files(script: Path, library: Path) -> list[str]:
    found: set[Path] = set()
    pending = [script]
    while pending:
        new = _imported(pending.pop(), library) - found
        found |= new
        pending += new
    return sorted(map(str, found))
