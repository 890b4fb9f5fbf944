"""The workflow as a module of another Snakefile."""

import re
import shutil

import numpy as np
import pytest

from running import REPOSITORY, refusal, snakemake

pytestmark = pytest.mark.slow

HOST = """
shell.prefix("export WORD=hello; ")
wildcard_constraints: case="[a-z]+"
onsuccess: print("The host's config is", config)

rule all:
    input: "copy_abc.csv"

module paper:
    snakefile: "../a project/Snakefile"
    config: config["paper"]

use rule * from paper as paper_*

rule fit:
    input: "results/data/derived/metrics/C1/n20/paper.csv"
    output: "copy_{case}.csv"
    params: files="its own"
    shell: "(echo $WORD ${{PYTHONPATH:-}}${{MALLOC_TRIM_THRESHOLD_:-}}; cat {input}) > {output}"

rule measure:
    input: "measured.npy"
    output: "h.npy"
    shell: "cp {input} {output}"
"""


@pytest.fixture
def host(project):
    folder = project.with_name("host")
    folder.mkdir()
    (folder / "Snakefile").write_text(HOST)
    return folder


def test_as_a_module_it_keeps_its_promise_and_leaves_the_host_alone(host):
    config = {
        "own": 1,
        "paper": {"output_root": "results", "replications": 100, "sample_sizes": [20]},
    }
    printed = snakemake(host, "-c1", config=config, PYTHONPATH="", MALLOC_TRIM_THRESHOLD_="")
    assert f"The host's config is {config}" in printed and "paper_fit" in printed
    first = (host / "copy_abc.csv").read_text()
    assert first.startswith("hello\ncase,")
    shutil.rmtree(host / ".snakemake")
    config["paper"]["seed"] = 1
    snakemake(host, "-c1", config=config)
    assert (host / "copy_abc.csv").read_text().splitlines()[1:] != first.splitlines()[1:]


def test_a_cell_follows_measurements_that_the_host_makes(host):
    cell = {"source": "h.npy", "subcarrier": 0, "antennas": [0, 1], "positions": 9}
    target, config = "data/derived/cells/c/channel.npz", {"paper": {"cells": {"c": cell}}}
    for value in (1, 2):
        np.save(host / "measured.npy", np.full((9, 2, 1), value))
        snakemake(host, target, "-c1", config=config)
        assert np.load(host / target)["sample"].max() == value
    assert "Nothing to be done" in snakemake(host, target, "-n", config=config)


def test_a_module_without_a_config_or_a_host_target_plans_everything(host):
    page = (REPOSITORY / "docs/workflow.md").read_text()
    example = re.search(r"(?s)```snakemake\n(.*?)```", page)[1].replace("../mnk", "../a project")
    (host / "Snakefile").write_text(re.sub(r"    config:\n.*\n", "", example))
    printed = snakemake(host, "-n", "--config", "own=1", "replications=300")
    assert "paper_report" in printed and "replicates 0-300" in printed


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ('    prefix: "paper"', "output_root"),
        ('    pathvars: tables="mine"', "output_root"),
        ("import mnk", "import it only after `use rule`"),
    ],
)
def test_what_a_module_cannot_take_is_refused(host, line, advice):
    given = '    config: config["paper"]\n'
    (host / "Snakefile").write_text(HOST.replace(given, f"{given}{line}\n"))
    assert advice in refusal(host, "-n", config={"paper": {}})
