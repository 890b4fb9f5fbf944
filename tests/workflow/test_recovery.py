"""A killed run finishes with the same bytes.

By default one case's run, with other cores and shards than the reference, is stopped twice.
With MNK_KILLS=20, twenty whole runs are each killed once, anywhere in their length.
"""

import os
import random
import signal
import time

import pytest

from running import SMOKE, fingerprint, snakemake, start_snakemake

pytestmark = pytest.mark.slow


def interrupt(project, arguments, jobs, delay, how):
    """Signal the whole run `delay` seconds after `jobs` jobs have finished."""
    with start_snakemake(project, *arguments) as run:
        for line in run.stdout:
            jobs -= line.startswith("Finished jobid")
            if jobs == 0:
                break
        time.sleep(delay)
        os.killpg(run.pid, how)
        run.stdout.read()
    assert run.returncode != 0
    if how == signal.SIGKILL:
        snakemake(project, "--unlock", *arguments)


def made(project):
    files = (project / "smoke").rglob("*")
    return {f: f.stat().st_mtime_ns for f in files if f.suffix in (".npz", ".csv", ".pdf", ".tex")}


def finish(project, arguments, running):
    before = made(project)
    snakemake(project, *arguments)
    after = made(project)
    assert len([file for file in before if before[file] != after[file]]) <= running
    assert not list(project.rglob("*.partial"))
    return fingerprint(project / "smoke")


def test_two_interruptions_other_cores_and_other_shards(project, smoke):
    rng = random.Random(0)
    targets = ["tables/cov_C3_MME.tex", "tables/detail_standin_LoS.tex"]
    arguments = [f"smoke/{target}" for target in targets]
    arguments += ["--cores", "3", *SMOKE, "--config", "shard_size=15000000"]
    for how in (signal.SIGINT, signal.SIGKILL):
        interrupt(project, arguments, rng.randint(2, 4), rng.uniform(0, 0.3), how)
    results = finish(project, arguments, running=3)
    assert len(results) >= len(targets) and results.items() <= smoke.fingerprint.items()


if KILLS := int(os.environ.get("MNK_KILLS", 0)):

    @pytest.mark.parametrize("kill", range(KILLS))
    def test_a_kill_at_a_random_moment(project, smoke, kill):
        rng, arguments = random.Random(kill), ["--cores", "2", *SMOKE]
        jobs = rng.randint(1, smoke.printed.count("Finished jobid") - 4)
        interrupt(project, arguments, jobs, rng.uniform(0, 0.5), signal.SIGKILL)
        assert finish(project, arguments, running=2) == smoke.fingerprint
