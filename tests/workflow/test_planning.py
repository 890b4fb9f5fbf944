"""What Snakemake reruns and refuses, alone and as a module of another Snakefile."""

import json
import re
import shutil
import subprocess

import numpy as np
import pytest

from running import REPOSITORY, SMOKE, SNAKEMAKE, backdated, environment, new_project, snakemake

pytestmark = pytest.mark.slow

TINY = {"replications": 100, "sample_sizes": [20]}
METRICS = "data/derived/metrics/C1/n20/paper.csv"
NOTHING = "Nothing to be done"


def append(path, text):
    backdated(path, path.read_text() + text)


def refusal(project, *arguments, **options):
    printed = snakemake(project, *arguments, succeeds=False, **options)
    assert "Traceback" not in printed
    return printed.splitlines()[-1]


def test_a_folder_called_packages_and_another_numpy_on_the_path(tmp_path):
    project = new_project(tmp_path / "my-packages/project")
    cluster = tmp_path / "cluster/numpy-0.1.dist-info"
    cluster.mkdir(parents=True)
    (cluster / "METADATA").write_text("Name: numpy\nVersion: 0.1\n")
    options = {"config": TINY, "PYTHONPATH": str(cluster.parent)}
    snakemake(project, METRICS, **options)
    record = json.loads((project / f"data/origins/{METRICS}.json").read_text())
    assert record["versions"]["numpy"] == np.__version__
    append(project / "workflow/lib/mnk/inference/estimators.py", "# an edit\n")
    printed = snakemake(project, METRICS, "-n", **options)
    assert "Fitting C1" in printed and "Simulating" not in printed


RULE = """
rule mine:
    input: **code("theory")
    output: out="mine.csv"
    log: "mine.log"
    params: **arguments()
    shell: STEP
"""


@pytest.mark.parametrize(
    ("right", "wrong", "advice"),
    [
        ("STEP", "STEP + ' && true'", "`shell: STEP` alone"),
        ("**arguments()", "seed=1", "a plain `params:`"),
        ("**arguments()", "**arguments(), seed=1", "a plain `params:`"),
        ('**code("theory")', '"LICENSE"', "names its script"),
        ('log: "mine.log"', "threads: 1", "`log:`"),
    ],
)
def test_a_step_that_cannot_be_recorded_is_refused(project, right, wrong, advice):
    append(project / "Snakefile", RULE.replace(right, wrong))
    said = refusal(project, "mine.csv")
    assert said.startswith("error: the step mine cannot run") and advice in said


@pytest.mark.parametrize(
    "difference",
    [
        "del DAG.update_needrun",
        "async def init(dag, *a, **k): pass\nDAG.init = init",
        "plan = DAG.update_needrun\n"
        "async def ignoring(dag, *a, **k): dag.forcefiles.clear(); await plan(dag, *a, **k)\n"
        "DAG.update_needrun = ignoring",
    ],
    ids=["renamed", "not called", "not obeyed"],
)
def test_a_snakemake_that_plans_otherwise_is_refused(project, difference):
    snakefile = project / "Snakefile"
    snakefile.write_text(f"from snakemake.dag import DAG\n{difference}\n{snakefile.read_text()}")
    (project / "tables").mkdir()
    (project / "tables/theory.csv").write_text("stale")
    pin = re.search(
        r"snakemake==\S+\d", (project / "environment.yml").read_text().replace("[reports]", "")
    )
    assert refusal(project, "tables/theory.csv").endswith(f"pip install {pin[0]}")


def test_an_edited_result_stops_only_what_would_use_it(project):
    table = "tables/sim_cases.tex"
    snakemake(project, table)
    said = refusal(project, table, "--report", "own.html", config={"cases": {"C2": None}})
    assert f"{table} is not current, because the setting cases has changed" in said
    (project / table).write_text("mine")
    assert refusal(project, table).endswith(f"rm {table}")
    assert refusal(project, table, "--report", "own.html").endswith(f"rm {table}")
    assert not (project / "own.html").exists()
    assert table in snakemake(project, table, "--summary")
    assert "digraph" in snakemake(project, table, "--rulegraph")
    snakemake(project, table, "--delete-all-output")
    assert not (project / table).exists()


def test_results_without_a_record_and_leftovers(smoke, tmp_path):
    project = shutil.copytree(
        smoke.project, tmp_path / "old", ignore=shutil.ignore_patterns(".snakemake")
    )
    shutil.rmtree(project / "smoke/data/origins/data/derived/shards/C1/n50")
    (project / "smoke/data/origins/report/index.html.json").unlink()
    (project / "smoke/tables/detail_theirs.csv").write_text("the user's")
    printed = snakemake(project, *SMOKE)
    assert not re.search("Simulating|Fitting|no longer makes", printed)
    page = (project / "smoke/report/index.html").read_text()
    assert "The origin of 1 shard of replicates is unknown" in page

    # Launched from a folder with the same results, which are current there.
    def without_case_2(option):
        arguments = [option, "--directory", project, "--configfile", project / "config/smoke.yaml"]
        return subprocess.run(
            [*SNAKEMAKE, *arguments, "--config", "cases={C2: null}"],
            cwd=smoke.project,
            env=environment(),
            capture_output=True,
            text=True,
            check=True,
        )

    named = without_case_2("-n").stderr.partition("To remove them: rm ")[2].split()
    assert {(smoke.project / name).resolve() for name in named} == {
        *project.glob("smoke/figures/*_C2_*"),
        *project.glob("smoke/tables/*_C2_*"),
    }
    assert json.loads(without_case_2("--d3dag").stdout)["nodes"]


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
    shell: "(echo $WORD; cat {input}) > {output}"

rule measure:
    input: "Snakefile"
    output: "h.npy"
    shell: "cp measured.npy {output}"
"""


@pytest.fixture
def host(project):
    folder = project.with_name("host")
    folder.mkdir()
    (folder / "Snakefile").write_text(HOST)
    return folder


def test_as_a_module_it_keeps_its_promise_and_leaves_the_host_alone(host, project):
    config = {"own": 1, "paper": {"output_root": "results"} | TINY}
    printed = snakemake(host, "-c1", config=config)
    assert f"The host's config is {config}" in printed and "paper_fit" in printed
    first = (host / "copy_abc.csv").read_text()
    assert first.startswith("hello\ncase,")
    assert NOTHING in snakemake(host, "-c1", config=config)
    shutil.rmtree(host / ".snakemake")
    config["paper"]["seed"] = 1
    snakemake(host, "-c1", config=config)
    assert (host / "copy_abc.csv").read_text() != first
    append(project / "workflow/lib/mnk/inference/estimators.py", "# an edit\n")
    printed = snakemake(host, "-n", config=config)
    assert "Fitting C1" in printed and "Simulating" not in printed


def test_measurements_that_the_host_makes_again_are_not_passed_over(host):
    for name in ("measured.npy", "h.npy"):
        np.save(host / name, np.ones((9, 2, 1)))
    cell = {"source": "h.npy", "subcarrier": 0, "antennas": [0, 1], "positions": 9}
    target, config = "data/derived/cells/c/channel.npz", {"paper": {"cells": {"c": cell}}}
    snakemake(host, target, "-c1", config=config)
    said = refusal(host, target, "-c1", "--forcerun", "measure", config=config)
    assert said.endswith("with the target h.npy alone")


def test_the_module_in_the_docs(host):
    page = (REPOSITORY / "docs/workflow.md").read_text()
    example = re.search(r"(?s)```snakemake\n(.*?)```", page)[1]
    (host / "Snakefile").write_text(example.replace("../mnk", "../a project"))
    assert "paper/report/index.html" in snakemake(host, "paper_all", "--summary")


def test_a_module_without_a_config_or_a_host_target_plans_everything(host):
    module = 'module paper:\n    snakefile: "../a project/Snakefile"\n'
    (host / "Snakefile").write_text(f"{module}use rule * from paper as paper_*\n")
    printed = snakemake(host, "-n", "--config", "own=1", "replications=300")
    assert "paper_report" in printed and "replicates 0-300" in printed


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        ('    prefix: "paper"', '{"output_root": "mnk"}'),
        ('    pathvars: tables="mine"', "use its output_root"),
        ("import mnk", "import it only after `use rule`"),
    ],
)
def test_what_a_module_cannot_take_is_refused(host, line, advice):
    given = '    config: config["paper"]\n'
    (host / "Snakefile").write_text(HOST.replace(given, f"{given}{line}\n"))
    assert advice in refusal(host, "-n", config={"paper": {}})
