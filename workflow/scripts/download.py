"""Fetch the snapshots that the cells need, unless they are here already."""

from pathlib import Path

from mnk_job import snakemake

from mnk.files.plain import write_json
from mnk.replication.dataset.inventory import fetch, open_copy

copy = open_copy(snakemake.params.location)
write_json(Path(snakemake.output[0]), fetch(copy, snakemake.params.wanted))
