"""What a run is made with, and what made the numbers in a report."""

import json
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NamedTuple

from mnk.replication.config.origins import PACKAGES, Origin, Origins


def commit(project: Path) -> str:
    if not (project / ".git").exists():
        return "not a git checkout"
    command = ["git", "describe", "--always", "--abbrev=12", "--exclude=*", "--dirty= with edits"]
    try:
        return subprocess.check_output(
            command, cwd=project, text=True, stderr=subprocess.DEVNULL
        ).strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def installed_versions() -> dict[str, str]:
    found = {"python": platform.python_version()}
    for name in PACKAGES:
        with suppress(PackageNotFoundError):
            found[name] = version(name)
    return found


def job_versions(library: Path) -> dict[str, str]:
    """What a job would load. Snakemake may see others, because a job gets its own PYTHONPATH."""
    command = [sys.executable, "-P", "-m", __name__]
    environment = os.environ | {"PYTHONPATH": str(library)}
    return json.loads(subprocess.check_output(command, env=environment))


def conda_versions(environment: Path) -> dict[str, str]:
    """Under --use-conda the jobs have these, whatever Snakemake itself runs on."""
    pins = dict(re.findall(r"- (\w+)(?:-base)?=+(\S+)", environment.read_text(encoding="utf-8")))
    return {name: pins[name] for name in ("python", *PACKAGES) if name in pins}


class Provenance(NamedTuple):
    lines: dict[str, str]  # each lists every value that occurs
    unknown: int  # results with no record


def _ancestry(origins: Origins, files: Iterable[str]) -> dict[str, Origin | None]:
    """The origins of these files, and of every file that they were made from."""
    found: dict[str, Origin | None] = {}
    pending = [origins.name(file) for file in files]
    while pending:
        name = pending.pop()
        if name in found:
            continue
        origin = origins.read(name)
        found[name] = origin
        if origin:
            pending.extend(origin.inputs)
    return found


def provenance(origins: Origins, files: Iterable[str]) -> Provenance:
    ancestry = _ancestry(origins, files)
    known = [origin for origin in ancestry.values() if origin]
    versions = {f"{name} {used}" for origin in known for name, used in origin.versions.items()}
    lines = {
        "Commit": "; ".join(sorted({origin.commit for origin in known})),
        "Versions": ", ".join(sorted(versions)),
        "Machine": "; ".join(sorted({origin.machine for origin in known})),
    }
    intermediate = [name for name in ancestry if name.startswith("data/derived/")]
    return Provenance(lines, unknown=sum(ancestry[name] is None for name in intermediate))


if __name__ == "__main__":
    print(json.dumps(installed_versions()))
