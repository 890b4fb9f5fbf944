# Settings and functions for the rules, one file for each job.


include: "common/project.smk"
include: "common/settings.smk"
include: "common/figures.smk"
include: "common/steps.smk"
include: "common/simulation.smk"
include: "common/channels.smk"
include: "common/search.smk"
include: "common/targets.smk"
include: "common/freshness.smk"
