# Settings and functions for the rules, one file for each job.


include: "common/project.smk"
include: "common/settings.smk"
include: "common/params.smk"
include: "common/simulation.smk"
include: "common/channels.smk"
include: "common/targets.smk"
