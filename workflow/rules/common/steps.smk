# How a job runs its script. The script's `main` takes the job's named inputs, outputs, settings
# and wildcards by those names:
#
#     input: **code("fit"), shards=…
#     params: **arguments(replications=…)
#     shell: STEP

import json
import sys

from snakemake.settings.types import DeploymentMethod

from mnk.pipeline.provenance import commit, conda_versions, installed_versions

ENVIRONMENT = "../../environment.yml"
# Through a pipe, because a list of files can be longer than an argument may be.
STEP = "printf '%s\\n' {params.files:q} {params.settings:q} | step {input.script:q} 2>{log:q}"
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
PYTHON = "python" if USES_CONDA else sys.executable
VERSIONS = conda_versions(PROJECT / "environment.yml") if USES_CONDA else installed_versions()
COMMIT = commit(PROJECT)

# `step SCRIPT …` runs a script on this folder's library, with one thread. The malloc settings stop
# glibc from handing each batch's arrays back to the system, which triples the cost of sampling.
shell.prefix(
    "set -euo pipefail; step() {{ OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "
    "MALLOC_TRIM_THRESHOLD_=268435456 MALLOC_MMAP_THRESHOLD_=33554432 "
    'PYTHONPATH={LIBRARY:q} {PYTHON:q} -P -m mnk.pipeline.step "$@"; }}; '
)


def code(name):
    """Source files are `ancient`: their content decides what reruns, and not their date."""
    return {"script": ancient(str(PROJECT / "workflow/scripts" / f"{name}.py"))}


def data_inputs(input):
    return [str(file) for file in input if file != input.script]


def templates(*names):
    return [ancient(str(PROJECT / "workflow/templates" / f"{name}.j2")) for name in names]


def arguments(**settings):
    """The params. A setting is a value for JSON, or a function from wildcards to one."""

    def named_files(wildcards, input, output):
        files = {**dict(wildcards.items()), **dict(input.items()), **dict(output.items())}
        job = {"inputs": data_inputs(input), "outputs": list(output), "root": str(ROOT)}
        return json.dumps(files | {"job": job | {"versions": VERSIONS, "commit": COMMIT}})

    def values(wildcards):
        return json.dumps({n: v(wildcards) if callable(v) else v for n, v in settings.items()})

    return {"files": named_files, "settings": values}


def all_local_cores(wildcards):
    """Snakemake lowers this to the cores that it has. A cluster would be asked for all of it."""
    return 4096 if workflow.is_main_process and not workflow.non_local_exec_or_dryrun else 1
