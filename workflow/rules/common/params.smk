# What rules put in their inputs, outputs and params, so that Snakemake sees every change.

import time
from functools import cache

from snakemake.settings.types import RerunTrigger

from mnk.files.plain import write_text
from mnk.replication.config import checksums
from mnk.replication.config.captions import Captions

TEMPLATES = sorted(PROJECT.glob("workflow/templates/**/*.j2"))
CAPTIONS = Captions()
BARS = "Bars are ±2 Monte Carlo standard errors."


def checksum(script, *files):
    """A param that changes with a script, all that it imports, and any further files."""

    def value(wildcards):
        # Under conda the jobs have the versions of environment.yml, which Snakemake watches.
        code = checksums.of_script(SCRIPTS / script, LIBRARY, with_versions=not USES_CONDA)
        return checksums.of_texts([code, checksums.of_files(files)])

    return value


def settings(*keys):
    """Snakemake compares params without their names, so several numbers go in one dictionary."""
    return {key: SETTINGS[key] for key in keys}


# Snakemake cannot tell what is stale without its records, or without the intermediate results. So
# each of those folders has a file that is new if the folder was lost.
SENTINELS = [Path(".snakemake/mnk-sentinel"), DERIVED / ".sentinel"]
with refusing():
    for sentinel in SENTINELS:
        if not sentinel.exists():
            write_text(sentinel, f"{time.time()}\n")


def sentinels(wildcards):
    """The input that each chain of rules starts from."""
    warn_of_limited_triggers()
    return list(map(str, SENTINELS))


@cache
def warn_of_limited_triggers():
    """Snakemake knows its triggers only once it plans."""
    if workflow.is_main_process and RerunTrigger.PARAMS not in workflow.rerun_triggers:
        logger.warning(
            "warning: a profile or flag limits rerun-triggers, so results will not follow changed"
            f" settings or code; {UPGRADING}"
        )


def figure(name, caption, category="Figures"):
    """The outputs of a figure: a PDF, and an SVG for the HTML report. All reports show `caption`."""
    CAPTIONS.add(name, caption)

    def labels(wildcards):
        stem = name.format(**wildcards)
        return {"Figure": f"{stem}.pdf", "Caption": "".join(CAPTIONS.find(stem))}

    pdf = report(f"<figures>/{name}.pdf", category=category, subcategory="Figures", labels=labels)
    return [pdf, f"<web>/{name}.svg"]


def captions_of(names):
    with refusing():
        return CAPTIONS.of(names)
