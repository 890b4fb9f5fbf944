"""What a run is made with, and what made the numbers in a report."""

import platform
import re
import subprocess
from collections.abc import Iterable
from contextlib import suppress
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import NamedTuple

from mnk.pipeline.origins import PACKAGES, Origins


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


def conda_versions(environment: Path) -> dict[str, str]:
    """Under --use-conda the jobs have these, whatever Snakemake itself runs on."""
    pins = dict(re.findall(r"- (\w+)(?:-base)?=+(\S+)", environment.read_text(encoding="utf-8")))
    return {name: pins[name] for name in ("python", *PACKAGES) if name in pins}


class Provenance(NamedTuple):
    lines: dict[str, str]  # each lists every value that occurs
    unknown: int  # results with no record


def provenance(origins: Origins, files: Iterable[str]) -> Provenance:
    """Of these files and of every result that they were made from."""
    pending, records = [origins.name(file) for file in files], {}
    while pending:
        if (name := pending.pop()) not in records:
            records[name] = record = origins.read(name)
            pending += record["inputs"] if record else []
    known = [record for record in records.values() if record]
    versions = {f"{name} {used}" for record in known for name, used in record["versions"].items()}
    lines = {
        "Commit": "; ".join(sorted({record["commit"] for record in known})),
        "Versions": ", ".join(sorted(versions)),
        "Machine": "; ".join(sorted({record["machine"] for record in known})),
    }
    unknown = sum(
        name.startswith("data/derived/") and not record for name, record in records.items()
    )
    return Provenance(lines, unknown)
