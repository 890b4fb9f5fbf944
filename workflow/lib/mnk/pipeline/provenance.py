"""What produced a result: the commit, the versions and the machine."""

import os
import platform
import re
import subprocess
from importlib.metadata import version
from pathlib import Path

import mnk

_PACKAGES = ("snakemake", "numpy", "scipy", "pandas", "matplotlib", "jinja2")


def _commit(project: Path) -> str:
    if not (project / ".git").exists():
        return "not a git checkout"
    command = ["git", "describe", "--always", "--abbrev=12", "--exclude=*", "--dirty= with edits"]
    try:
        return subprocess.check_output(command, cwd=project, text=True).strip()
    except (OSError, subprocess.CalledProcessError):
        return "unknown"


def machine() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    processor = model[1] if model else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, {platform.system()} {platform.machine()}"


def versions() -> str:
    found = [f"{name} {version(name)}" for name in _PACKAGES]
    return ", ".join([f"mnk {mnk.__version__}", f"Python {platform.python_version()}", *found])


def provenance(project: Path) -> dict[str, str]:
    return {"Commit": _commit(project), "Versions": versions(), "Machine": machine()}
