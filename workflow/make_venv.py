"""Give `make` a sound .venv, or say what to install. Runs on any Python from 3.6."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

VENV = Path(".venv")
OLDEST = 11
NEWEST_WITH_WHEELS = 13  # beyond it, Snakemake's dependency `immutables` must be compiled
NEWEST = 14  # beyond it, the pinned NumPy and SciPy have no wheels, and need more than C to build
GET_PYTHON = (
    f"to get Python 3.{NEWEST_WITH_WHEELS} with uv (https://docs.astral.sh/uv), run:"
    f" uv python install 3.{NEWEST_WITH_WHEELS}"
)
_PROBE = """
import importlib.util, os, shutil, sys, sysconfig
compiler = (os.environ.get("CC") or sysconfig.get_config_var("CC") or "cc").split()[0]
header = os.path.join(sysconfig.get_path("include"), "Python.h")
print(sys.version_info[1], os.path.realpath(sys.base_prefix), sep="\\n")
print(*(name for name in ("ensurepip", "pip") if importlib.util.find_spec(name)),
      "compiler" if shutil.which(compiler) and os.path.exists(header) else "")
"""


class Interpreter:
    def __init__(self, command: str) -> None:
        self.command = command
        try:
            answer = subprocess.check_output([command, "-c", _PROBE], stderr=subprocess.DEVNULL)
            minor, self.home, tools = answer.decode().splitlines()
        except (OSError, ValueError, subprocess.CalledProcessError):
            minor, self.home, tools = "0", "", ""
        self.minor, self.tools = int(minor), tools.split()
        self.is_supported = OLDEST <= self.minor <= NEWEST

    def lack(self) -> str:
        """What stops it from making the environment; empty if nothing does."""
        name = f"python3.{self.minor}"
        if not self.is_supported:
            return (
                f"Python 3.{OLDEST} to 3.{NEWEST} is needed, and {self.command} is {name};"
                f" {GET_PYTHON}"
            )
        if "ensurepip" not in self.tools:
            return (
                f"{self.command} cannot make environments; on Debian or Ubuntu, apt-get install"
                f" {name}-venv"
            )
        if self.minor > NEWEST_WITH_WHEELS and "compiler" not in self.tools:
            return (
                f"on {name}, one of Snakemake's dependencies must be compiled; install a C compiler"
                f" and Python's headers (on Debian or Ubuntu, apt-get install gcc {name}-dev), or,"
                f" {GET_PYTHON}"
            )
        return ""


def choose(this_one: bool) -> Interpreter:
    """The running interpreter, unless another that is installed needs less."""
    first = Interpreter(sys.executable)
    if this_one or (not first.lack() and first.minor <= NEWEST_WITH_WHEELS):
        return first
    # uv installs into this folder, which need not be on the PATH.
    folders = os.pathsep.join([*os.get_exec_path(), str(Path.home() / ".local/bin")])
    candidates = [first]
    for minor in range(NEWEST, OLDEST - 1, -1):
        command = shutil.which(f"python3.{minor}", path=folders)
        if command:
            candidates.append(Interpreter(command))
    return min(
        candidates,
        key=lambda one: (not one.is_supported, bool(one.lack()), one.minor > NEWEST_WITH_WHEELS),
    )


def main() -> None:
    this_one, present = "--this-one" in sys.argv, Interpreter(str(VENV / "bin/python"))
    is_installed = any(VENV.glob("*.stamp"))
    is_sound = "pip" in present.tools and (is_installed or not present.lack())
    if is_sound and not this_one:
        return
    chosen = choose(this_one)
    if is_sound and (present.home, present.minor) == (chosen.home, chosen.minor):
        return
    if chosen.lack():
        again = (
            "make again, without PYTHON=" if this_one and not chosen.is_supported else "make again"
        )
        sys.exit(f"error: {chosen.lack()}; then run {again}")
    if any(VENV.glob("*")) and not (VENV / "pyvenv.cfg").exists():
        sys.exit(f"error: {VENV} is not a virtual environment; move it away, and run make again")
    print(f"Making {VENV} with Python 3.{chosen.minor}", flush=True)
    sys.exit(subprocess.call([chosen.command, "-m", "venv", "--clear", str(VENV)]))


if __name__ == "__main__":
    main()
