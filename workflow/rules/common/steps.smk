# How a job runs its script. The script's `main` takes the job's named inputs, outputs, settings
# and wildcards by those names:
#
#     input: **code("fit"), shards=…
#     params: **arguments(replications=…)
#     shell: STEP

import json
import shlex
import sys

from snakemake.settings.types import DeploymentMethod

from mnk.replication.config.provenance import commit

ENVIRONMENT = "../../environment.yml"
USES_CONDA = DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method
PYTHON = "python" if USES_CONDA else sys.executable
COMMIT = commit(PROJECT)

# One thread, and this project's library. The malloc settings stop glibc from handing each batch's
# arrays back to the system, which triples the cost of sampling.
RUNNER = (
    "OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1"
    " MALLOC_TRIM_THRESHOLD_=268435456 MALLOC_MMAP_THRESHOLD_=33554432"
    f" PYTHONPATH={shlex.quote(str(LIBRARY))} {shlex.quote(PYTHON)} -P -m mnk.replication.config.step"
)
# Through a pipe, because a list of files can be longer than an argument may be.
STEP = (
    "printf '%s\\n' {params.mnk_files:q} {params.mnk_settings:q}"
    " | {params.mnk_runner} {input.script:q} 2>{log:q}"
)


def code(name):
    """Source files are `ancient`: their content decides what reruns, and not their date."""
    return {"script": ancient(str(PROJECT / "workflow/scripts" / f"{name}.py"))}


def templates(*names):
    return [ancient(str(PROJECT / "workflow/templates" / f"{name}.j2")) for name in names]


def arguments(**settings):
    """The params of a step. A setting is a value for JSON, or a function from wildcards to one."""

    def files(wildcards, input, output):
        job = {
            "script": input.get("script"),
            "inputs": [file for file in input if file != input.get("script")],
            "outputs": list(output),
            "root": str(ROOT),
            "commit": COMMIT,
        }
        named = dict(wildcards.items()) | dict(input.items()) | dict(output.items())
        return json.dumps(named | {"job": job})

    def values(wildcards):
        chosen = {}
        for name, setting in settings.items():
            chosen[name] = setting(wildcards) if callable(setting) else setting
        return json.dumps(chosen)

    # Snakemake reruns nothing for a change in a param whose function takes `input` or `output`.
    return {
        "mnk_files": files,
        "mnk_settings": values,
        "mnk_runner": lambda wildcards, input: RUNNER,
        "mnk_caption": caption_as_html,
    }


def is_step(rule):
    """Whether the rule uses any part of the step runner."""
    return "mnk_files" in rule.params.keys() or "params.mnk_files" in (rule.shellcmd or "")


def fault_in_step(rule):
    """What keeps a step from running, or from being recorded in full; None if nothing does."""
    names = set(rule.params.keys())
    if names != set(arguments()) or len(rule.params) != len(names):
        return (
            "a plain `params:` neither reaches the script nor is recorded; put every setting inside"
            " `params: **arguments(name=value)`, and write `**arguments()` if there are none"
        )
    if rule.shellcmd != STEP:
        return (
            "the command must be `shell: STEP` alone, because nothing else is recorded; move the"
            " rest into the script, or into a rule of its own"
        )
    if "script" not in rule.input.keys():
        return 'a step names its script by `input: **code("name")`'
    if not rule.output or len(rule.log) != 1:
        return "a step needs an `output:`, and one file as its `log:`"
    return None


def all_local_cores(wildcards):
    """Snakemake lowers this to the cores that it has. A cluster would be asked for all of it."""
    return 4096 if workflow.is_main_process and not workflow.non_local_exec_or_dryrun else 1
