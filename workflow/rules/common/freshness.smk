# Rerun each step whose results were not made from today's settings, code, packages and inputs.
#
# Snakemake judges by dates and by its own .snakemake folder, and has no hook for another test. So
# the method that plans the run is wrapped, and stale results are handed to it as if named in
# --forcerun. That method is not public, so every run checks that the wrapping took effect.

import inspect
import shlex
from functools import cache
from importlib.metadata import version

from snakemake.dag import DAG

from mnk.replication.config.freshness import Freshness
from mnk.replication.config.provenance import conda_versions, job_versions
from mnk.replication.config.step import read_job

TESTED_SNAKEMAKE = "9.27.1"
USED_OF_THE_DAG = ("jobs", "dependencies", "finished", "needrun", "forcefiles", "forcerules")


def refuse_this_snakemake():
    sys.exit(
        f"error: Snakemake {version('snakemake')} plans a run in a way that this workflow does not"
        " know, so a stale result could pass for current; run:"
        f" {shlex.quote(sys.executable)} -m pip install snakemake=={TESTED_SNAKEMAKE}"
    )


@cache
def versions_now():
    return conda_versions(PROJECT / "environment.yml") if USES_CONDA else job_versions(LIBRARY)


def is_settled(job):
    """A job that waits for a checkpoint does not know its inputs yet."""
    return not any(file.flags.get("checkpoint_target") for file in job.input)


def is_forced(dag, job):
    return job.rule in dag.forcerules or not dag.forcefiles.isdisjoint(job.output)


def steps_to_judge(dag):
    rules_used = {job.rule for job in dag.jobs}
    for used in rules_used:
        if is_step(used) and (fault := fault_in_step(used)):
            raise DataError(f"the step {used.name} cannot run: {fault}")
    steps = [job for job in dag.jobs if job.rule.shellcmd == STEP]
    return [job for job in steps if is_settled(job) and not dag.finished(job)]


def find_stale(dag, steps):
    """The steps that must run again. Commands that only list or delete results refuse none."""
    is_reporting = getattr(dag.workflow, "mnk_is_reporting", False)
    uses_results = is_reporting or dag.workflow.executor_plugin is not None
    freshness = Freshness(versions_now())
    stale = []
    for step in steps:
        if is_forced(dag, step) and not is_reporting:
            continue
        job = read_job(step.params.mnk_files, step.params.mnk_settings)
        reason = freshness.why_stale(job)
        if reason and is_reporting:
            raise DataError(
                f"{job.outputs[0]} is not current, because {reason}; run the same command without"
                " --report first"
            )
        if reason:
            logger.debug(f"{job.outputs[0]} is stale: {reason}")
            stale.append(step)
        elif uses_results:
            freshness.refuse_if_altered(job)
    return stale


def check_plan(dag, steps, stale):
    """Refuse a plan that would leave a stale result."""
    if dag.workflow.dag_settings.allowed_rules or dag.workflow.executor_plugin is None:
        return
    for step in steps:
        if dag.needrun(step):
            continue
        # Snakemake does not follow an `ancient` input, such as measurements that a host makes.
        for earlier, files in dag.dependencies[step].items():
            if dag.needrun(earlier):
                source = min(files)
                raise DataError(
                    f"{source} is about to be made again, and {step.output[0]} would not follow"
                    f" it; first run Snakemake with the target {shlex.quote(source)} alone"
                )
    if not all(dag.needrun(step) for step in stale):
        refuse_this_snakemake()


async def plan_by_origins(plan, dag, *arguments, **options):
    if not all(hasattr(dag, name) for name in USED_OF_THE_DAG):
        refuse_this_snakemake()
    with refusing():
        steps = steps_to_judge(dag)
        stale = find_stale(dag, steps) if steps else []
    for step in stale:
        dag.forcefiles.update(step.output)
    await plan(dag, *arguments, **options)
    with refusing():
        check_plan(dag, steps, stale)
    dag.mnk_was_planned = True


async def build_and_confirm(build, dag, *arguments, **options):
    await build(dag, *arguments, **options)
    if not hasattr(dag, "mnk_was_planned"):
        refuse_this_snakemake()


def note_reporting(create_report, reporting_workflow, *arguments, **options):
    reporting_workflow.mnk_is_reporting = True
    return create_report(reporting_workflow, *arguments, **options)


def wrap(owner, name, wrapper):
    """Have `wrapper` called in place of a method, with that method as its first argument."""
    method = getattr(owner, name, None)
    method = getattr(method, "mnk_original", method)  # a host may read this file more than once
    if not method or inspect.iscoroutinefunction(method) != inspect.iscoroutinefunction(wrapper):
        refuse_this_snakemake()

    def wrapped(*arguments, **options):
        return wrapper(method, *arguments, **options)

    wrapped.mnk_original = method
    setattr(owner, name, wrapped)


if workflow.is_main_process:
    wrap(DAG, "update_needrun", plan_by_origins)
    wrap(DAG, "init", build_and_confirm)
    wrap(type(workflow), "create_report", note_reporting)
