# Settings and helper functions for all rules.

import json
import os
import re
import shutil
import sys
import time
from contextlib import contextmanager

from snakemake.settings.types import DeploymentMethod

# Relative, so that moving the folder reruns nothing.
PROJECT = Path(os.path.relpath(workflow.basedir))
LIBRARY = PROJECT / "workflow/lib"
sys.path.insert(0, str(LIBRARY.resolve()))

from mnk.io.channels import archive_of
from mnk.model.errors import DataError, describe
from mnk.pipeline.config import checked_config
from mnk.pipeline.imports import library_files
from mnk.pipeline.sharding import existing_shards, plan_shards
from mnk.pipeline.sources import USUAL_COPY, Sources, stamp
from mnk.study.labels import TRACKS


@contextmanager
def refusing():
    """Stop with the one-line message, where Snakemake would wrap it in a traceback."""
    try:
        yield
    except (DataError, OSError) as error:
        sys.exit(f"error: {describe(error)}")


with refusing():
    SETTINGS = checked_config(config, PROJECT / "workflow/schemas/config.schema.yaml")

STARTED = time.time()
ENVIRONMENT = "../../environment.yml"
ROOT = Path(SETTINGS["output_root"])
DERIVED = ROOT / "data/derived"
DOWNLOAD = ROOT / "data/raw/download"
EXTENSIONS = SETTINGS["extensions"]
CASES = SETTINGS["cases"]
ALL_CASES = CASES | EXTENSIONS["cases"]
LARGEST_N = max(SETTINGS["sample_sizes"])
SOURCES = Sources(SETTINGS, DOWNLOAD)

if SOURCES.has_dataset and not SOURCES.local_copy and SETTINGS["mamimo"] != USUAL_COPY:
    logger.warning(f"There is nothing at {SETTINGS['mamimo']}; using the download instead.")

USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
PYTHON = "python" if USES_CONDA else sys.executable

# `step SCRIPT …` runs a script on this folder's library, with one thread. The malloc settings stop
# glibc from handing each batch's arrays back to the system, which triples the cost of sampling.
shell.prefix(
    "set -euo pipefail; step() {{ OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "
    "MALLOC_TRIM_THRESHOLD_=268435456 MALLOC_MMAP_THRESHOLD_=33554432 "
    'PYTHONPATH={LIBRARY:q} {PYTHON:q} -P -m mnk.pipeline.step "$@"; }}; '
)


def one_of(names):
    return "|".join(map(re.escape, names))


pathvars:
    figures=str(ROOT / "figures"),
    tables=str(ROOT / "tables"),
    report=str(ROOT / "report"),
    logs=str(ROOT / "logs"),
    derived=str(DERIVED),
    web=str(DERIVED / "web"),


wildcard_constraints:
    case=one_of(ALL_CASES),
    scenario=one_of([*ALL_CASES, *EXTENSIONS["alternatives"]]),
    cell=one_of(SOURCES.cells),
    track=one_of(TRACKS),
    family="paper|extended",
    archive="mamimo|standin",
    n=r"\d+",
    j=r"[1-9]\d*",
    start=r"\d+",
    stop=r"\d+",


def code(name):
    """A script and the library files it imports, as inputs: an edit reruns the rules it affects."""
    script = PROJECT / "workflow/scripts" / f"{name}.py"
    return {"script": str(script), "library": library_files(script, LIBRARY)}


def templates(*names):
    return [str(PROJECT / "workflow/templates" / f"{name}.j2") for name in names]


def as_json(value):
    """A parameter for a script. It is a function so that Snakemake leaves its braces alone."""
    return lambda wildcards: json.dumps(value(wildcards) if callable(value) else value)


def model(case):
    return {key: ALL_CASES[case][key] for key in ("m", "omega")}


def design(case, n):
    """Everything that determines the replicates of one case at one sample size."""
    streams = {key: SETTINGS[key] for key in ("seed", "sampler")}
    return {"case": case, **model(case), "n": int(n), **streams}


def shards(case, n):
    folder = DERIVED / "shards" / case / f"n{n}"
    draws = int(n) * len(ALL_CASES[case]["m"])
    plan = plan_shards(
        SETTINGS["replications"], draws, SETTINGS["shard_size"], existing_shards(folder)
    )
    return [str(folder / f"{start}-{stop}.npz") for start, stop in plan]


def metrics(cases, family="paper", sizes=SETTINGS["sample_sizes"]):
    return [f"<derived>/metrics/{case}/n{n}/{family}.csv" for case in cases for n in sorted(sizes)]


def figure_metrics(wildcards):
    k = len(ALL_CASES[wildcards.case]["m"])
    with refusing():
        if int(wildcards.j) > k:
            raise DataError(f"case {wildcards.case} has shapes m1 to m{k}, and no m{wildcards.j}")
    return metrics([wildcards.case])


def archive_files(wildcards):
    if wildcards.archive == "standin":
        return "<derived>/standin/synthetic.zip"
    with refusing():
        return SOURCES.dataset_files()


def cell_source(wildcards):
    with refusing():
        SOURCES.check(wildcards.cell)
    cell = SOURCES.cells[wildcards.cell]
    archive, _ = archive_of(cell)
    return f"<derived>/{archive}/samples.npz" if archive else cell["source"]


def source_stamp(wildcards):
    cell = SOURCES.cells[wildcards.cell]
    return "" if archive_of(cell)[0] else stamp([cell["source"]])


def scenarios_found():
    if not (SOURCES.has_dataset and SOURCES.counts("mamimo")):
        return []
    manifest = checkpoints.extract.get(archive="mamimo").output.manifest
    return list(json.loads(Path(manifest).read_text())["positions"])


def built_cells():
    with refusing():
        # Check what can be checked now, before the checkpoint lets any job start.
        for name in SOURCES.buildable(SOURCES.listed_scenarios()):
            SOURCES.check(name)
    return SOURCES.buildable(scenarios_found())


def paper_figures():
    shapes = [(case, j + 1) for case in CASES for j in range(len(CASES[case]["m"]))]
    names = [f"perf_{case}_m{j}" for case, j in shapes]
    return ["differences", *names, *(f"timing_{track}" for track in TRACKS)]


def covariance_tables():
    return [f"cov_{case}_{track}" for case in CASES for track in TRACKS]


def paper_tables():
    return ["sim_cases", *covariance_tables(), *(f"detail_{cell}" for cell in built_cells())]


def extension_figures():
    studies = [*(f"accuracy_{case}" for case in ALL_CASES), "unit", "coverage", "tests"]
    by_cell = [f"{kind}_{cell}" for cell in built_cells() for kind in ("sweep", "diagnostic")]
    return [*(f"ext_{study}" for study in studies), *by_cell]


# The targets name every result, because Snakemake does not remake a missing intermediate file.
def paper_outputs():
    others = ["performance", "diagnostics", "timing", "claims", "printed_fitted", "printed_checked"]
    return [
        *expand("<figures>/{name}.pdf", name=paper_figures()),
        *expand("<tables>/{name}.tex", name=paper_tables()),
        *expand("<tables>/{name}.csv", name=[*paper_tables()[1:], *others]),
    ]


def extension_outputs():
    return [
        *expand("<figures>/{name}.pdf", name=extension_figures()),
        *expand("<tables>/ext_{study}.csv", study=["accuracy", "unit", "coverage", "tests"]),
        *expand("<tables>/{kind}_{cell}.csv", kind=["sweep", "rejected"], cell=built_cells()),
    ]


def scenario(name):
    return model(name) if name in ALL_CASES else EXTENSIONS["alternatives"][name]


def latex_source(wildcards):
    with refusing():
        if not shutil.which("pdflatex"):
            raise DataError(
                "the PDF needs pdflatex: install TeX Live (on Debian or Ubuntu, "
                "apt-get install texlive-latex-recommended), or read report/index.html"
            )
    return "<report>/replication.tex"


def print_closing_lines():
    lines = DERIVED / "closing.txt"
    if lines.exists() and lines.stat().st_mtime > STARTED:
        print(f"\n{lines.read_text(encoding='utf-8')}", flush=True)
