# Rerun each step whose results were not made from today's settings, code, packages and inputs.
#
# Snakemake judges by dates and by its own .snakemake folder, and has no hook for another test. So
# the method that plans the run is wrapped, and stale results are handed to it as if named in
# --forcerun. pyproject.toml keeps Snakemake to the major version on which this is tested.

import atexit
import json
import shlex
from functools import cache

from snakemake.dag import DAG

from mnk.pipeline.freshness import Freshness, Job
from mnk.pipeline.origins import Origins

RESULT = re.compile(
    r"(perf|cov|detail|search|recovered|complete|survey|correlation|sweep|rejected|diagnostic|ext_accuracy)_.+\.(pdf|tex|csv)"
)


def is_settled(job):
    """A job that waits for a checkpoint does not know its inputs yet."""
    return not any(file.flags.get("checkpoint_target") for file in job.input)


def force_stale_steps(dag):
    freshness = Freshness(Origins(ROOT), VERSIONS)
    for job in dag.jobs:
        outputs = [str(file) for file in job.output]
        is_forced = job.rule in dag.forcerules or not dag.forcefiles.isdisjoint(outputs)
        if job.rule.shellcmd != STEP or is_forced or dag.finished(job) or not is_settled(job):
            continue
        settings = json.loads(job.params.settings)
        step = Job(str(job.input.script), settings, data_inputs(job.input), outputs)
        if reason := freshness.why_stale(step):
            logger.debug(f"{outputs[0]} is stale: {reason}")
            dag.forcefiles.update(outputs)
        else:
            freshness.refuse_if_altered(step)


def name_leftovers():
    """Tables and figures with a result's name, which this config would not make."""
    current = {Path(name).name for name in [*paper_outputs(), *extension_outputs()]}
    found = [file for folder in ("figures", "tables") for file in sorted((ROOT / folder).glob("*"))]
    names = [
        str(file) for file in found if RESULT.fullmatch(file.name) and file.name not in current
    ]
    if names:
        print(
            f"\nThis config no longer makes these results. To remove them: rm {shlex.join(names)}"
        )


@cache
def name_leftovers_at_exit():
    """Snakemake calls no handler when there is nothing to be done."""
    atexit.register(name_leftovers)


def plan_with_origins(plan):
    async def update_needrun(dag, *arguments, **options):
        with refusing():
            force_stale_steps(dag)
        if any(job.rule.name == "all" and is_settled(job) for job in dag.jobs):
            name_leftovers_at_exit()
        await plan(dag, *arguments, **options)

    return update_needrun


if workflow.is_main_process:
    DAG.update_needrun = plan_with_origins(DAG.update_needrun)
