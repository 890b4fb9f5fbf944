"""Time the estimators."""

from pathlib import Path
from typing import Any

from mnk_job import snakemake

from mnk.files.plain import write_csv, write_text
from mnk.replication.simulation.shards import Design
from mnk.replication.simulation.timing import machine, time_estimators

design: Design = snakemake.params.design
timing: dict[str, Any] = snakemake.params.timing
times = time_estimators(design, sorted(timing["sample_sizes"]), timing["repetitions"])
write_csv(Path(snakemake.output.times), times)
write_text(Path(snakemake.output.machine), machine())
