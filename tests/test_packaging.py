import hashlib
import json
import os
import re
import shutil
import site
import subprocess
import sys
import sysconfig
import tomllib
import venv
from pathlib import Path
from unittest.mock import Mock

import pytest
import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

import mnk
from mnk.cli import install
from running import REPOSITORY, environment, new_project

PYPROJECT = tomllib.loads((REPOSITORY / "pyproject.toml").read_text())


def test_pins_agree():
    lines = (REPOSITORY / "requirements.txt").read_text().splitlines()
    pins = dict(line.split("==") for line in lines if not line.startswith("#"))
    pins = {canonicalize_name(name): version for name, version in pins.items()}
    project = PYPROJECT["project"]
    needed = [*map(Requirement, project["dependencies"])]
    optional = [
        Requirement(r) for extra in project["optional-dependencies"].values() for r in extra
    ]
    for requirement in needed + optional:
        assert pins[requirement.name] in requirement.specifier
    *conda, from_pip = yaml.safe_load((REPOSITORY / "environment.yml").read_text())["dependencies"]
    listed = dict(re.split(r"(?:\[.*\])?=+", e) for e in conda + from_pip["pip"] if e != "pip")
    assert f">={listed.pop('python')}" == project["requires-python"]
    listed["matplotlib"] = listed.pop("matplotlib-base")  # the other brings Qt
    assert listed == {name: pins[name] for name in ["h5py", *(r.name for r in needed)]}


def test_versions_and_shipped_files_agree():
    citation = yaml.safe_load((REPOSITORY / "CITATION.cff").read_text())
    assert mnk.__version__ == PYPROJECT["project"]["version"] == citation["version"]
    wheel = PYPROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]
    assert all(place == f"mnk/_project/{name}" for name, place in wheel["force-include"].items())


def test_an_upgrade_keeps_edits_and_updates_the_rest(project, tmp_path, monkeypatch):
    (project / "config/config.yaml").write_text("mine")
    (project / "LICENSE").unlink()
    (tmp_path / "new").write_text("a later release")
    shipped = install._shipped_files() | dict.fromkeys(
        ["Snakefile", "config/config.yaml"], tmp_path / "new"
    )
    monkeypatch.setattr(install, "_shipped_files", lambda: shipped)
    for _ in range(2):
        assert install.install_workflow(project) == ["config/config.yaml"]
    assert (project / "config/config.yaml").read_text() == "mine"
    assert (project / "Snakefile").read_text() == "a later release"
    assert (project / "LICENSE").exists()


def call(*command, cwd):
    result = subprocess.run(command, cwd=cwd, env=environment(), capture_output=True, text=True)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.mark.slow
@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_installed_outside_the_checkout(origin, tmp_path):
    source = new_project(tmp_path / "source")
    expected = (source / install.RECORD).read_text()
    for name in ("pyproject.toml", ".gitignore"):
        shutil.copy(REPOSITORY / name, source)
    if origin == "wheel":
        call(sys.executable, "-m", "build", cwd=source)  # the sdist, then the wheel from that
        (package,) = source.glob("dist/*.whl")
    else:
        author = ["-c", "user.name=test", "-c", "user.email=test@example.org"]
        for command in (["init"], ["add", "."], [*author, "commit", "-m", "test"]):
            call("git", *command, cwd=source)
        package = f"git+{source.as_uri()}"
    # The dependencies are borrowed from this environment; its editable mnk is not visible there.
    home = tmp_path / "an environment"
    venv.create(home, symlinks=True)
    python = home / "bin/python"
    call(
        sys.executable,
        "-m",
        "pip",
        "--python",
        python,
        "install",
        "--no-deps",
        package,
        cwd=tmp_path,
    )
    packages = sysconfig.get_path("purelib", "venv", {"base": home})
    (home / packages / "borrowed.pth").write_text(os.linesep.join(site.getsitepackages()))
    shutil.rmtree(source)
    target = "tables/sim_cases.tex" if origin == "wheel" else "--version"
    call(home / "bin/mnk", "replicate", "run", target, cwd=tmp_path)
    assert (tmp_path / "run" / target).exists() == (origin == "wheel")
    assert (tmp_path / "run" / install.RECORD).read_text() == expected
    assert (home / packages / "mnk/py.typed").exists()


def test_an_upgrade_removes_what_is_no_longer_shipped_unless_it_was_edited(tmp_path):
    """The record is the real one of release 1.0.0, with stand-ins for the files' contents."""
    record = json.loads((REPOSITORY / "tests/stored/mnk-files-format-1.json").read_text())
    for name in record["sha256"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(name)
        record["sha256"][name] = hashlib.sha256(name.encode()).hexdigest()
    (tmp_path / install.RECORD).write_text(json.dumps(record))
    library = tmp_path / "workflow/lib/mnk"
    (library / "io/__pycache__").mkdir()
    (library / "study/cells.py").write_text("edited")
    (library / "tabular/mine.py").write_text("never shipped")
    for _ in range(2):
        assert install.install_workflow(tmp_path) == ["workflow/lib/mnk/study/cells.py"]
    present = {str(file.relative_to(tmp_path)) for file in tmp_path.rglob("*") if file.is_file()}
    assert present - install._shipped_files().keys() == {
        install.RECORD, "workflow/lib/mnk/study/cells.py", "workflow/lib/mnk/tabular/mine.py",
    }  # fmt: skip
    assert not (library / "io").exists()


@pytest.mark.slow
def test_a_program_for_the_first_release(project):
    call(sys.executable, REPOSITORY / "tests/stored/program_1_0.py", cwd=project)
    studies, of_the_cell = project.glob("out/figures/ext_*"), project.glob("out/figures/*_mine.*")
    page = (project / "out/report/extensions.html").read_text()
    assert page.count("<img") == len([*studies, *of_the_cell]) == 10


def approximately(value):
    if isinstance(value, dict):
        return {key: approximately(item) for key, item in value.items()}
    if isinstance(value, list):
        return [approximately(item) for item in value]
    return pytest.approx(value, rel=1e-6, abs=0) if isinstance(value, float) else value


@pytest.mark.slow
def test_a_program_for_the_second_release(project):
    program = REPOSITORY / "tests/stored/program_1_1.py"
    answers = json.loads(call(sys.executable, program, cwd=project))
    expected = json.loads(program.with_suffix(".json").read_text())
    for name, columns in expected["columns"].items():  # new ones may follow
        del answers["columns"][name][len(columns) :]
    assert answers == approximately(expected)


@pytest.mark.slow
@pytest.mark.parametrize("release", ["1_2", "1_3"])
def test_a_program_for_a_later_release(tmp_path, release):
    program = REPOSITORY / f"tests/stored/program_{release}.py"
    answers = json.loads(call(sys.executable, program, cwd=tmp_path))
    assert answers == approximately(json.loads(program.with_suffix(".json").read_text()))


def test_replicate_names_the_files_that_it_keeps(tmp_path, monkeypatch, capsys):
    new_project(tmp_path)
    (tmp_path / "Snakefile").write_text("# mine")
    monkeypatch.chdir(REPOSITORY)
    monkeypatch.setattr(os, "execv", execv := Mock())
    install.replicate(tmp_path, ["-n"])
    assert capsys.readouterr().err == (
        f"mnk: keeping your version of {tmp_path}/Snakefile; delete it to get this release's\n"
    )
    execv.assert_called_once_with(sys.executable, [sys.executable, "-m", "snakemake", "-n"])
    assert Path.cwd() == tmp_path
