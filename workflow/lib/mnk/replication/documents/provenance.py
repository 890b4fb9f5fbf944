"""What a report was built with."""

import subprocess
from pathlib import Path

from mnk.replication.config.checksums import versions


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


def provenance(project: Path, machine: str) -> dict[str, str]:
    """`machine` is the one that measured the times. A change of version reruns what it affects."""
    software = ", ".join(f"{name} {version}" for name, version in versions().items())
    return {"Commit": commit(project), "Versions": software, "Machine": machine}
