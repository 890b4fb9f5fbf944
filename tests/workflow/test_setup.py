"""`make` on the machines that people have, with stand-ins for their interpreters."""

import runpy
import sys

import pytest
import yte

from running import REPOSITORY, snakemake

SCRIPT = REPOSITORY / "workflow/make_venv.py"


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Takes each interpreter's minor version and tools, the default first, and makes .venv."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("HOME", str(tmp_path))

    def make(*interpreters, arguments=()):
        for minor, tools in interpreters:
            probe = f"#!/bin/sh\necho {minor}; echo /home{minor}; echo {tools}\n"
            (tmp_path / f"python3.{minor}").write_text(
                f'#!/bin/sh\nif [ "$1" = -m ]; then echo {minor} > made; exit; fi\n{probe}'
            )
            (tmp_path / f"python3.{minor}").chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(tmp_path / f"python3.{interpreters[0][0]}"))
        monkeypatch.setattr(sys, "argv", ["make_venv.py", *arguments])
        try:
            runpy.run_path(SCRIPT)["main"]()
        except SystemExit as end:
            return end.code or int((tmp_path / "made").read_text())
        return "kept"

    return make


def environment_with(tmp_path, minor, tools):
    (tmp_path / ".venv/bin").mkdir(parents=True)
    (tmp_path / ".venv/pyvenv.cfg").touch()
    (tmp_path / ".venv/bin/python").write_text(
        f"#!/bin/sh\necho {minor}; echo /home{minor}; echo {tools}\n"
    )
    (tmp_path / ".venv/bin/python").chmod(0o755)


@pytest.mark.parametrize(
    ("interpreters", "expected"),
    [
        ([(11, "ensurepip"), (13, "ensurepip")], 11),
        ([(14, "ensurepip compiler"), (12, "ensurepip")], 12),
        ([(9, "ensurepip"), (11, ""), (14, "ensurepip compiler")], 14),
        ([(14, "ensurepip")], "apt-get install gcc python3.14-dev"),
        ([(9, "ensurepip"), (11, "")], "apt-get install python3.11-venv"),
        ([(10, "ensurepip")], "Python 3.11 to 3.14 is needed"),
        ([(15, "ensurepip compiler")], "run: uv python install 3.13"),
        ([(15, "ensurepip compiler"), (14, "ensurepip compiler")], 14),
        ([(15, "ensurepip compiler"), (14, "ensurepip")], "apt-get install gcc python3.14-dev"),
    ],
)
def test_the_choice_of_interpreter(machine, interpreters, expected):
    outcome = machine(*interpreters)
    assert outcome == expected if isinstance(expected, int) else expected in outcome


def test_a_python_from_uv_is_found_outside_the_path(machine, tmp_path):
    machine((13, "ensurepip"))
    (tmp_path / ".local/bin").mkdir(parents=True)
    (tmp_path / "python3.13").rename(tmp_path / ".local/bin/python3.13")
    assert machine((15, "ensurepip compiler")) == 13


def test_a_broken_environment_is_made_again(machine, tmp_path):
    environment_with(tmp_path, 11, "")
    assert machine((11, "ensurepip")) == 11


def test_a_sound_environment_changes_only_with_a_new_choice(machine, tmp_path):
    environment_with(tmp_path, 11, "ensurepip pip")
    assert (
        machine((12, "ensurepip")) == machine((11, "ensurepip"), arguments=["--this-one"]) == "kept"
    )
    assert machine((12, "ensurepip"), arguments=["--this-one"]) == 12


def test_a_folder_that_is_no_environment_is_not_cleared(machine, tmp_path):
    (tmp_path / ".venv/mine").mkdir(parents=True)
    assert "move it away" in machine((11, "ensurepip"))


@pytest.mark.slow
def test_a_home_folder_that_cannot_be_written(project):
    home = str(project / "LICENSE/home")
    snakemake(project, "tables/sim_cases.tex", HOME=home, XDG_CACHE_HOME="")
    assert (project / "tables/sim_cases.tex").exists()


@pytest.mark.parametrize(("version", "is_quiet"), [("8.30.0", False), ("9.27.1", True)])
def test_the_profile_lets_snakemake_8_reach_the_check_of_its_version(
    version, is_quiet, monkeypatch
):
    monkeypatch.setattr("snakemake.__version__", version)
    profile = yte.process_yaml((REPOSITORY / "profiles/default/config.yaml").read_text())
    assert ("quiet" in profile) == is_quiet
