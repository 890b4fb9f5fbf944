"""A result is current, or the run says in one line why not. MNK_SEQUENCES=30 tries more."""

import json
import os
import random
import re
import shutil
import signal
import time
from pathlib import Path

import numpy as np
import pytest
import yaml

from mnk import DataError
from mnk.pipeline import origins, step
from mnk.pipeline.freshness import Freshness, Job
from mnk.pipeline.origins import Origins
from mnk.pipeline.provenance import commit, conda_versions, installed_versions, provenance
from mnk.simulation.shards import continues_its_stream
from running import (
    REPOSITORY,
    SMOKE,
    new_project,
    snakemake,
    start_snakemake,
    without_times,
)

VERSIONS = {"python": "3", "numpy": "2", "not used": "1"}
SCRIPT = """from pathlib import Path
def main(source: Path, times: int, out: list[Path]) -> None:
    for path in out:
        path.write_text(source.read_text() * times)
"""


@pytest.fixture
def made(tmp_path, monkeypatch):
    """One step that has run, and a function that asks why it is stale."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(step.gc, "freeze", lambda: None)
    monkeypatch.setattr(origins, "PACKAGES", ("numpy", "not used"))
    Path("script.py").write_text(SCRIPT)
    Path("in.txt").write_text("a")
    job = Job("script.py", {"times": "2"}, ["in.txt"], ["a.txt", "b.txt"])
    facts = {
        "root": ".",
        "inputs": job.inputs,
        "outputs": job.outputs,
        "versions": VERSIONS,
        "commit": "c",
    }
    lines = [
        json.dumps({"source": "in.txt", "out": job.outputs, "job": facts}),
        json.dumps(job.settings),
    ]
    step.run(Path("script.py"), lines, time.time() + 1)
    assert Path("b.txt").read_text() == "aa"
    return job


def why(job, **versions):
    return Freshness(Origins(Path()), VERSIONS | versions).why_stale(job)


def backdated(path, text):
    before = path.stat()
    path.write_text(text)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_what_makes_a_result_stale(made):
    Path("in.txt").touch()
    Path("a.txt").unlink()
    assert why(made, **{"not used": "9"}) is None
    assert why(made._replace(settings={"times": "3"})) == "the setting times has changed"
    assert why(made._replace(settings={})) == "the setting times has changed"
    assert why(made, numpy="9") == "the version of numpy has changed"
    assert why(made._replace(inputs=[])) == "the list of inputs has changed"
    assert why(made._replace(script="other.py")) == "the script has changed"
    assert why(made._replace(outputs=["a.txt", "c.txt"])) == "its origin is unknown"
    backdated(Path("in.txt"), "b")
    assert why(made) == "in.txt has changed"
    backdated(Path("script.py"), SCRIPT.replace("*", "+"))
    assert why(made).endswith("script.py has changed")
    assert "lib/mnk/pipeline/step.py" in Origins(Path()).read("a.txt")["code"]


def test_an_unfinished_or_damaged_record_counts_for_nothing(made):
    Origins(Path()).begin({"inputs": [], "outputs": ["b.txt"]})
    assert why(made) == why(made._replace(outputs=["b.txt"])) == "its origin is unknown"
    Path("data/origins/a.txt.json").write_text("{")
    assert why(made._replace(outputs=["a.txt"])) == "its origin is unknown"


def test_an_altered_result_is_refused_with_the_command(made):
    Freshness(Origins(Path()), VERSIONS).refuse_if_altered(made)
    Path("b.txt").write_text("mine")
    with pytest.raises(DataError, match=r"^b.txt is damaged, or was edited.*rm b.txt$"):
        Freshness(Origins(Path()), VERSIONS).refuse_if_altered(made)


def test_provenance_is_that_of_the_records(made):
    found = provenance(Origins(Path()), ["a.txt", "data/derived/old.npz"])
    assert (found.lines["Versions"], found.lines["Commit"], found.unknown) == (
        "numpy 2, python 3",
        "c",
        1,
    )
    assert installed_versions()["numpy"] == np.__version__
    assert conda_versions(REPOSITORY / "environment.yml").keys() == {
        "python",
        *origins.PACKAGES,
        *installed_versions(),
    } - {"not used"}
    assert commit(Path()) == "not a git checkout"


def test_a_huge_file_is_known_by_its_size_and_date(tmp_path, monkeypatch):
    monkeypatch.setattr(origins, "_LARGEST_HASHED", 2)
    (tmp_path / "f").write_text("abc")
    os.utime(tmp_path / "f", (7, 7))
    assert (origins.digest(tmp_path / "f"), origins.digest(tmp_path / "g")) == (
        "3 bytes at 7",
        None,
    )


def test_the_runner_names_a_missing_argument(made):
    with pytest.raises(SystemExit, match="error: the script needs times"):
        step.run(Path("script.py"), ['{"source": "in.txt"}'], 0)


def test_a_released_shard_is_kept_only_if_it_is_what_would_be_drawn(monkeypatch):
    shard = REPOSITORY / "tests/stored/shard-format-1.npz"
    design = {"case": "A", "m": [1.5, 3], "omega": 1, "n": 20, "seed": 1, "sampler": "strips"}
    assert continues_its_stream(shard, design)
    assert not continues_its_stream(shard, design | {"seed": 2})
    assert not continues_its_stream(shard.with_name("absent.npz"), design)
    monkeypatch.setattr("mnk.model.gamma._COARSE", 100)
    assert not continues_its_stream(shard, design)


@pytest.mark.slow
def test_results_without_a_record_are_remade_or_called_unknown(smoke, tmp_path):
    project = shutil.copytree(
        smoke.project, tmp_path / "old", ignore=shutil.ignore_patterns(".snakemake")
    )
    shutil.rmtree(project / "smoke/data/origins/data/derived/shards/C1/n50")
    (project / "smoke/data/origins/report/index.html.json").unlink()
    (project / "smoke/tables/cov_Gone_MME.tex").write_text("of a case that was removed")
    (project / "smoke/tables/notes.csv").write_text("the user's")
    printed = " ".join(snakemake(project, *SMOKE).split())
    assert "Simulating" not in printed and "Fitting" not in printed
    assert (
        "The origin of 1 shard of replicates is unknown"
        in (project / "smoke/report/index.html").read_text()
    )
    assert printed.endswith("To remove them: rm smoke/tables/cov_Gone_MME.tex")
    assert (project / "smoke/tables/cov_Gone_MME.tex").exists()
    assert "Simulating C3" in snakemake(project, "-n", *SMOKE, "--config", "seed=1")


TARGETS = ["tables/performance.csv", "tables/cov_C1_MME.tex", "tables/detail_mine.csv"]
SMALL = {
    "replications": 100, "sample_sizes": [20], "bootstrap": 19, "cases": {"C2": None, "C3": None},
    "cells": {"mine": {"source": "h.npy", "subcarrier": 0, "antennas": [0, 1], "positions": 9}},
}  # fmt: skip


class History:
    """A small project, and the things that happen to one."""

    def __init__(self, folder, seed):
        self.project, self.rng, self.config = new_project(folder), random.Random(seed), dict(SMALL)
        self.replace_the_measurements()
        # A module that is reached by neither `from mnk.… import` nor any import statement.
        self.module = folder / "workflow/lib/mnk/hidden.py"
        self.module.write_text("SCALE = 1.0\n")
        with (folder / "workflow/lib/mnk/simulation/montecarlo.py").open("a") as source:
            source.write(
                "_plain = mean\nmean = lambda v: _plain(v *"
                " __import__('mnk.hidden').hidden.SCALE)\n"
            )

    def start(self, project=None):
        project = project or self.project
        (project / "test.yaml").write_text(yaml.safe_dump(self.config))
        return start_snakemake(project, *TARGETS, "--nolock", "--configfile", "test.yaml")

    def change_the_config(self):
        key, values = self.rng.choice(
            [
                ("seed", [1, 2, 3]),
                ("replications", [50, 100, 200]),
                ("bootstrap", [19, 29]),
                ("sample_sizes", [[20], [10, 20]]),
                ("cases", [{"C2": None, "C3": None}, {"C2": None}]),
            ]
        )
        self.config[key] = self.rng.choice([v for v in values if v != self.config.get(key)])

    def edit_the_code(self):
        backdated(self.module, f"SCALE = 1.{self.rng.randrange(1, 10)}\n")

    def edit_a_template(self):
        template = self.project / "workflow/templates/table.tex.j2"
        backdated(template, template.read_text() + "% more\n")

    def replace_the_measurements(self):
        np.save(
            self.project / "h.npy",
            np.random.default_rng(self.rng.randrange(99)).rayleigh(size=(9, 2, 1)),
        )
        os.utime(self.project / "h.npy", (1, 1))

    def forget(self):
        shutil.rmtree(
            self.project
            / self.rng.choice([".snakemake", ".snakemake", "data/derived", "data/origins"]),
            ignore_errors=True,
        )

    def some_result(self):
        files = [*self.project.glob("tables/*"), *self.project.glob("data/derived/**/*.*")]
        return self.rng.choice(sorted(files)) if files else self.project / "none"

    def delete_a_result(self):
        self.some_result().unlink(missing_ok=True)

    def spoil_a_result(self):
        self.some_result().write_text("spoiled")

    def interrupt(self):
        with self.start() as run:
            for line in run.stdout:
                if line.startswith("Finished jobid") and self.rng.random() < 0.4:
                    break
            else:
                return
            os.killpg(run.pid, signal.SIGKILL)

    def finish(self, project=None):
        """The targets' bytes, after doing what each one-line refusal says."""
        while True:
            with self.start(project) as run:
                printed = run.stdout.read()
            if run.returncode == 0:
                return [without_times((project or self.project) / name) for name in TARGETS]
            refusal = re.fullmatch(r"error: .* run: rm (\S+)", printed.splitlines()[-1])
            assert refusal and "Traceback" not in printed, printed
            (self.project / refusal[1]).unlink()


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("MNK_SEQUENCES", 1))))
def test_any_history_ends_with_the_bytes_of_a_clean_run(tmp_path, seed):
    history = History(tmp_path / "used", seed)
    history.finish()
    events = [
        *[history.change_the_config, history.forget, history.interrupt] * 2,
        *(history.edit_the_code, history.edit_a_template, history.replace_the_measurements),
        *(history.delete_a_result, history.spoil_a_result, history.change_the_config),
    ]
    history.rng.shuffle(events)
    for turn in range(3):
        for event in events[turn::3]:
            event()
        results = shutil.ignore_patterns(".snakemake", "data", "tables", "logs")
        clean = shutil.copytree(history.project, tmp_path / f"clean {turn}", ignore=results)
        assert history.finish() == history.finish(clean)
