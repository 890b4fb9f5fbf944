"""What a job records, and what makes its results stale."""

import json
import os
import platform
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from mnk import DataError
from mnk.replication.config import freshness, origins, step
from mnk.replication.config.freshness import Freshness, leftovers
from mnk.replication.config.origins import Job, Origins
from mnk.replication.config.provenance import (
    commit,
    conda_versions,
    installed_versions,
    job_versions,
    provenance,
)
from mnk.replication.simulation.shards import continues_its_stream
from running import REPOSITORY, backdated

VERSIONS = {"python": platform.python_version(), "numpy": np.__version__, "unused": "1"}
SCRIPT = """from pathlib import Path
def main(source: Path, times: int, out: list[Path]) -> None:
    for path in out:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source.read_text() * times)
"""
JOB = Job("script.py", {"times": 2}, ["in.txt"], ["a.txt", "b.txt"], root=".", commit="c")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(step.gc, "freeze", lambda: None)
    monkeypatch.setattr(origins, "PACKAGES", ("numpy", "unused"))
    # Hashing all that the other tests have imported would make each of these slow.
    modules = {name: sys.modules[name] for name in ("numpy", "json", "mnk.replication.config.step")}
    monkeypatch.setattr(origins, "sys", SimpleNamespace(modules=modules))
    Path("script.py").write_text(SCRIPT)
    Path("in.txt").write_text("a")


def run(job=JOB, started=None):
    described = job._asdict()
    settings = described.pop("settings")
    files = {"source": job.inputs[0], "out": job.outputs, "job": described}
    started = started or time.time() + 9
    step.run(Path(job.script), json.dumps(files), json.dumps(settings), started=started)
    return job


def why(job=JOB, **versions):
    return Freshness(VERSIONS | versions).why_stale(job)


def origin(name="a.txt"):
    return Origins(Path()).read(name)


def edit_record(**changes):
    for name in JOB.outputs:
        path = Path(f"data/origins/{name}.json")
        path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_dates_a_missing_output_and_an_unused_package_make_nothing_stale():
    run()
    assert Path("b.txt").read_text() == "aa"
    for name in ("in.txt", "script.py"):
        Path(name).touch()
    Path("a.txt").unlink()
    assert why(JOB._replace(commit="later"), unused="9") is None


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"settings": {"times": 3}}, "the setting times has changed"),
        ({"settings": {}}, "the setting times has changed"),
        ({"settings": {"times": 2, "new": None}}, "the setting new has changed"),
        ({"inputs": []}, "the list of inputs has changed"),
        ({"inputs": ["in.txt", "script.py"]}, "the list of inputs has changed"),
        ({"script": "other.py"}, "the script has changed"),
        ({"outputs": ["a.txt", "c.txt"]}, "its origin is unknown"),
        ({"outputs": ["c.txt", "a.txt"]}, "its origin is unknown"),
        ({"root": "elsewhere"}, "its origin is unknown"),
    ],
)
def test_another_job_finds_the_result_stale(change, reason):
    assert why(run()._replace(**change)) == reason


def test_every_input_counts_and_so_does_their_order():
    Path("second.txt").write_text("b")
    job = run(JOB._replace(inputs=["in.txt", "second.txt"]))
    assert why(job._replace(inputs=job.inputs[::-1])) == "the list of inputs has changed"
    backdated(Path("second.txt"), "c")
    assert why(job) == "second.txt has changed"
    Path("in.txt").unlink()
    assert why(job) == "in.txt has changed"


def test_outputs_of_two_different_runs_are_stale():
    run()
    run(JOB._replace(outputs=["b.txt"], settings={"times": 3}))
    assert why() == "its origin is unknown"


def test_the_versions_are_those_that_the_job_loaded(monkeypatch):
    monkeypatch.setattr(np, "__version__", "7.1.2")
    run()
    assert origin().versions == {"python": platform.python_version(), "numpy": "7.1.2"}
    assert why(numpy="7.1.2") is None
    assert why() == why(numpy="7.1") == "the version of numpy has changed"
    assert Freshness({"python": VERSIONS["python"]}).why_stale(JOB) == why()


def test_a_conda_environment_names_python_without_its_last_part():
    run()
    edit_record(versions={"python": "3.11.9"})
    assert why(python="3.11") is None
    assert why(python="3.1") == why(python="3.11.8") == "the version of python has changed"


def test_the_planner_asks_for_the_versions_that_a_job_would_load(monkeypatch):
    Path("numpy-0.1.dist-info").mkdir()
    Path("numpy-0.1.dist-info/METADATA").write_text("Name: numpy\nVersion: 0.1\n")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    found = job_versions(REPOSITORY / "workflow/lib")
    assert found == installed_versions() and found["numpy"] == np.__version__
    packages = {"numpy", "scipy", "pandas", "matplotlib", "mpmath", "jinja2", "h5py"}
    assert found.keys() == conda_versions(REPOSITORY / "environment.yml").keys()
    assert found.keys() == {"python", *packages}


def test_conda_pins_are_read():
    Path("e.yml").write_text("- python=3.11\n- matplotlib-base=3.2\n- scipy==1.5\n- tqdm=4\n")
    assert conda_versions(Path("e.yml")) == {"python": "3.11", "matplotlib": "3.2", "scipy": "1.5"}


@pytest.mark.parametrize(
    ("name", "file", "is_recorded"),
    [
        ("helper", "site-packages/workflow/scripts/helper.py", True),
        ("mnk.linked", "elsewhere/linked.py", True),
        ("neighbour", "neighbour.py", True),
        ("other", "site-packages/other.py", False),
    ],
)
def test_which_loaded_modules_count(name, file, is_recorded, monkeypatch):
    for module in (origins, freshness):
        monkeypatch.setattr(module, "WORKFLOW", Path("site-packages/workflow").resolve())
    source = Path(file).resolve()
    source.parent.mkdir(parents=True, exist_ok=True)
    Path("site-packages/workflow").mkdir(parents=True, exist_ok=True)
    source.write_text("a = 1")
    origins.sys.modules[name] = SimpleNamespace(__file__=str(source))
    assert why(run()) is None
    backdated(source, "a = 2")
    assert (source.name in (why() or "")) == is_recorded


def test_an_edited_script_or_a_record_without_the_library_is_stale():
    code = origin(run().outputs[0]).code
    backdated(Path("script.py"), SCRIPT.replace("*", "+"))
    assert why().endswith("script.py has changed")
    del code["lib/mnk/replication/config/step.py"]
    edit_record(code=code)
    assert why() == "the library has changed"


def test_code_that_was_edited_during_the_job_is_not_current():
    run(started=Path("script.py").stat().st_ctime)
    assert why().endswith("script.py has changed")
    assert origin().code["lib/mnk/replication/config/step.py"]
    Path("script.py").unlink()
    assert why().endswith("script.py has changed")


def test_an_input_that_was_edited_during_the_job_is_not_current():
    Path("script.py").write_text(SCRIPT + "    source.write_text('later')\n")
    assert why(run()) == "in.txt has changed"


def test_a_script_cannot_change_the_settings_that_are_recorded():
    Path("script.py").write_text("def main(sizes): sizes.clear()")
    assert why(run(JOB._replace(settings={"sizes": [1]}))) is None


def test_a_deleted_intermediate_result_is_remembered():
    first = run(JOB._replace(root="out", outputs=["out/a.txt"]))
    second = run(first._replace(inputs=["out/a.txt"], outputs=["out/c.txt"]))
    Path("out/a.txt").unlink()
    assert why(second) is None
    run(first._replace(settings={"times": 3}))
    Path("out/a.txt").unlink()
    assert why(second) == "a.txt has changed"


def test_the_output_root_can_be_renamed():
    job = run(JOB._replace(root="out", outputs=["out/a.txt"]))
    assert list(Origins(Path("out")).read("a.txt").inputs) == ["in.txt"]
    Path("out").rename("moved")
    assert why(job._replace(root="moved", outputs=["moved/a.txt"])) is None


def test_a_file_outside_the_root_has_no_record():
    run()
    outside = shutil.copy("data/origins/a.txt.json", Path("data/x.json").resolve())
    assert origin(str(outside.with_suffix(""))) is origin("../x") is None


def test_a_job_that_fails_withdraws_the_earlier_record():
    run()
    with pytest.raises(OSError, match="absent"):
        run(JOB._replace(inputs=["absent"]))
    assert origin("a.txt") is origin("b.txt") is None


@pytest.mark.parametrize("damage", ["{", "[]", {"format_version": 2}, {"inputs": []}])
def test_a_damaged_record_counts_for_nothing(damage):
    run()
    if isinstance(damage, dict):
        edit_record(**damage)
    else:
        Path("data/origins/a.txt.json").write_text(damage)
    assert why() == "its origin is unknown"


def test_a_record_of_release_1_1_is_read():
    Path("data/origins").mkdir(parents=True)
    shutil.copy(REPOSITORY / "tests/stored/origin-format-1.json", "data/origins/a.txt.json")
    assert list(origin().outputs) == ["tables/sim_cases.tex", "data/derived/web/sim_cases.html"]
    assert origin().settings["cases"]["C1"]["m"] == [1.5, 3]


def test_an_altered_result_is_refused_with_the_command():
    job = JOB._replace(outputs=["a.txt", "b b.txt"])
    Path("a.txt").write_text("has no record")
    Freshness(VERSIONS).refuse_if_altered(job)
    Freshness(VERSIONS).refuse_if_altered(run(job))
    Path("a.txt").unlink()
    Path("b b.txt").write_text("mine")
    with pytest.raises(DataError, match=r"^b b.txt is damaged, or was edited.*rm 'b b.txt'$"):
        Freshness(VERSIONS).refuse_if_altered(job)


def test_a_leftover_is_what_the_workflow_made_and_nobody_needs():
    names = ["cov_Gone_MME.tex", "cov_C1_MME.tex", "detail_edited.csv", "detail_read.csv", "x.csv"]
    outputs = ["out/figures/perf_Gone_m1.pdf", *(f"out/tables/{name}" for name in names)]
    run(JOB._replace(root="out", outputs=outputs))
    for name in ("detail_edited.csv", "detail_theirs.csv"):
        Path("out/tables", name).write_text("the user's")
    found = leftovers(
        Path("out"),
        targets=["<tables>/cov_C1_MME.tex"],
        inputs=[str(Path("out/tables/detail_read.csv").resolve())],
    )
    assert found == [Path(name) for name in outputs[:2]]


def test_provenance_goes_back_through_every_record():
    Path("data/derived").mkdir(parents=True)
    Path("data/derived/old.npz").touch()
    run(JOB._replace(inputs=["in.txt", "data/derived/old.npz"], outputs=["data/derived/a"]))
    origins.sys.modules.pop("numpy")
    run(JOB._replace(inputs=["data/derived/a"], outputs=["c.txt"], commit="d"))
    found = provenance(Origins(Path()), ["c.txt", "data/derived/old.npz"])
    assert found.unknown == 1
    assert found.lines == {
        "Commit": "c; d",
        "Versions": f"numpy {np.__version__}, python {platform.python_version()}",
        "Machine": origins.machine(),
    }
    assert f"{os.cpu_count()} cores, {platform.system()}" in origins.machine()


def test_provenance_ends_when_a_result_is_among_its_own_inputs():
    run()
    run(JOB._replace(inputs=["a.txt"]))
    assert provenance(Origins(Path()), ["b.txt"]).lines["Commit"] == "c"


def test_the_commit_and_its_edits():
    assert commit(Path()) == "not a git checkout"
    subprocess.run(["git", "init"], check=True, capture_output=True)
    assert commit(Path()) == "unknown"
    for command in ("add in.txt", "-c user.name=t -c user.email=t@example.org commit -m t"):
        subprocess.run(["git", *command.split()], check=True, capture_output=True)
    assert re.fullmatch(r"\w{12}", commit(Path()))
    Path("in.txt").write_text("bb")
    assert commit(Path()).endswith(" with edits")


def test_a_file_is_known_by_all_its_bytes_unless_it_is_huge(monkeypatch):
    digests = set()
    for ending in "ab":
        Path("f").write_text("x" * 2**21 + ending)
        os.utime("f", (7, 7))
        digests.add(origins.digest(Path("f")))
    assert len(digests) == 2
    monkeypatch.setattr(origins, "_LARGEST_HASHED", 2**21)
    assert origins.digest(Path("f")) == "2097153 bytes at 7"
    assert origins.digest(Path("g")) is origins.digest(Path("f/g")) is None


def test_a_shard_without_a_record_is_kept_only_if_it_is_what_would_be_drawn(monkeypatch):
    shard = Path(shutil.copy(REPOSITORY / "tests/stored/shard-format-1.npz", "shard.npz"))
    design = {"case": "A", "m": [1.5, 3], "omega": 1, "n": 20, "seed": 1, "sampler": "strips"}
    job = Job("scripts/simulate.py", {"design": design}, [], ["shard.npz"], root=".", commit="")
    assert why(job) is None
    assert why(job._replace(settings={"design": design | {"seed": 2}}))
    assert why(job._replace(outputs=["absent.npz"]))
    assert why(job._replace(script="scripts/fit.py"))
    Origins(Path()).withdraw(job.outputs)
    assert why(job) == "its origin is unknown"
    monkeypatch.setattr("mnk.model.gamma._COARSE", 100)
    assert not continues_its_stream(shard, design)
