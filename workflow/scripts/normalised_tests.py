"""Measure how often each estimator's tests reject normalised samples of one population."""

from pathlib import Path
from typing import Any

from mnk_job import snakemake

from mnk.files.plain import write_csv
from mnk.inference.methods import PAPER
from mnk.replication.simulation.normalised import (
    TRUE_MODELS,
    count_trials,
    draw_trials,
    normalised_rates,
)

name: str = snakemake.wildcards.name
study: dict[str, Any] = snakemake.params.study
if snakemake.wildcards.measure == "size":
    law, count = TRUE_MODELS[name], count_trials(study["replications"])
else:
    law, count = study["law"], study["trials"]
trials = draw_trials(name, law, count, study["seed"])
write_csv(
    Path(snakemake.output[0]), [row for label in PAPER for row in normalised_rates(trials, label)]
)
