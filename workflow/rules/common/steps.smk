# How a rule runs its script. The script's `main` takes the rule's named inputs, outputs, settings
# and wildcards by those names:
#
#     input: **code("fit"), shards=…
#     params: **arguments(replications=…)
#     shell: STEP

import json
import sys

from snakemake.settings.types import DeploymentMethod

from mnk.pipeline.imports import library_files

ENVIRONMENT = "../../environment.yml"
# Through a pipe, because a list of files can be longer than an argument may be.
STEP = "printf '%s\\n' {params.files:q} {params.settings:q} | step {input.script:q} 2>{log:q}"
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
PYTHON = "python" if USES_CONDA else sys.executable

# `step SCRIPT …` runs a script on this folder's library, with one thread. The malloc settings stop
# glibc from handing each batch's arrays back to the system, which triples the cost of sampling.
shell.prefix(
    "set -euo pipefail; step() {{ OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 "
    "MALLOC_TRIM_THRESHOLD_=268435456 MALLOC_MMAP_THRESHOLD_=33554432 "
    'PYTHONPATH={LIBRARY:q} {PYTHON:q} -P -m mnk.pipeline.step "$@"; }}; '
)


def code(name):
    """A script and the library files it imports, as inputs: an edit reruns the rules it affects."""
    script = PROJECT / "workflow/scripts" / f"{name}.py"
    return {"script": str(script), "library": library_files(script, LIBRARY)}


def templates(*names):
    return [str(PROJECT / "workflow/templates" / f"{name}.j2") for name in names]


def arguments(**settings):
    """A rule's params. A setting is a value for JSON, or a function from wildcards to one."""

    def named_files(wildcards, input, output):
        files = {**dict(wildcards.items()), **dict(input.items()), **dict(output.items())}
        del files["script"], files["library"]
        return json.dumps(files)

    def values(wildcards):
        return json.dumps({n: v(wildcards) if callable(v) else v for n, v in settings.items()})

    # Apart, because Snakemake does not notice a change in a param that is made from files.
    return {"files": named_files, "settings": values}
