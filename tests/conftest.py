import gc
import json
import os
import shlex
import shutil
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

from mnk.cli import main
from mnk.cli.arguments import command_parser
from running import REPOSITORY, SMOKE, fingerprint, new_project, snakemake

gc.set_threshold(200_000)  # the default spends a tenth of the time on the imported modules


class Run(NamedTuple):
    project: Path
    printed: str
    fingerprint: dict


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep the tests that share the smoke run in one process, so that it is made once."""
    for item in items:
        if "smoke" in getattr(item, "fixturenames", ()):
            item.add_marker(pytest.mark.xdist_group("smoke"))


@pytest.fixture(scope="session")
def reference_data():
    if not os.environ.get("MNK_REFERENCE_DATA"):
        pytest.skip("needs other people's measurements: MNK_REFERENCE_DATA is not set")
    return Path(os.environ["MNK_REFERENCE_DATA"]).resolve()


@pytest.fixture
def project(tmp_path):
    return new_project(tmp_path / "a project")


@pytest.fixture(scope="session")
def smoke(tmp_path_factory):
    """The smoke run, made once, in a folder whose path has a space."""
    project = new_project(tmp_path_factory.mktemp("smoke") / "my checkout")
    printed = snakemake(project, *SMOKE)
    return Run(project, printed, fingerprint(project / "smoke"))


@pytest.fixture(scope="session")
def shared(tmp_path_factory):
    """What is slow to make for every call of the command."""
    inputs = shutil.copytree(REPOSITORY / "tests/inputs", tmp_path_factory.mktemp("all") / "inputs")
    return inputs, command_parser()


@pytest.fixture
def fit(shared, tmp_path, monkeypatch, capsys):
    """Run the `mnk` command beside the files of tests/inputs, and return its JSON and its notes."""
    inputs, parser = shared
    monkeypatch.chdir(tmp_path)
    for path in inputs.iterdir():
        os.link(path, path.name)
    monkeypatch.setattr("mnk.cli.command_parser", lambda: parser)

    def call(arguments, command="fit"):
        monkeypatch.setattr(sys, "argv", ["mnk", command, *shlex.split(arguments), "--json"])
        main()
        out, err = capsys.readouterr()
        return json.loads(out) | {"notes": err}

    return call
