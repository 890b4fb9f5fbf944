"""Whatever happened to a project, a run ends with the bytes of a clean one.

MNK_SEQUENCES=30 tries more histories.
"""

import os
import random
import shutil
import signal

import numpy as np
import pytest
import yaml

from running import backdated, new_project, start_snakemake, without_times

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
        self.module = folder / "workflow/lib/mnk/hidden.py"
        self.module.write_text("SCALE = 1.0\n")
        with (folder / "workflow/lib/mnk/replication/simulation/montecarlo.py").open("a") as source:
            source.write(
                "from ...hidden import SCALE\n_plain = mean\nmean = lambda v: _plain(v * SCALE)\n"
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
        lost = self.rng.choice([".snakemake", "data/derived"])
        shutil.rmtree(self.project / lost, ignore_errors=True)

    def some_result(self):
        files = [*self.project.glob("tables/*"), *self.project.glob("data/derived/**/*.*")]
        return self.rng.choice(sorted(files)) if files else self.project / "none"

    def delete_a_result(self):
        self.some_result().unlink(missing_ok=True)

    def interrupt(self):
        with self.start() as run:
            for line in run.stdout:
                if line.startswith("Finished jobid") and self.rng.random() < 0.4:
                    break
            else:
                return
            os.killpg(run.pid, signal.SIGKILL)

    def finish(self, project=None):
        with self.start(project) as run:
            printed = run.stdout.read()
        assert run.returncode == 0, printed
        return [without_times((project or self.project) / name) for name in TARGETS]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(int(os.environ.get("MNK_SEQUENCES", 1))))
def test_any_history_ends_with_the_bytes_of_a_clean_run(tmp_path, seed):
    history = History(tmp_path / "used", seed)
    history.finish()
    changes = [
        *(history.change_the_config, history.edit_the_code, history.edit_a_template),
        *(history.replace_the_measurements, history.forget, history.delete_a_result),
    ]
    history.rng.shuffle(changes)
    events = [*changes[:3], history.interrupt, *changes[3:]]
    for event in events:
        event()
    results = shutil.ignore_patterns(".snakemake", "data", "tables", "logs")
    clean = shutil.copytree(history.project, tmp_path / "clean", ignore=results)
    assert history.finish() == history.finish(clean)
