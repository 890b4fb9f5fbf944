"""Store a sample that a search confirmed, with or without the positions that were left out."""

from pathlib import Path

from mnk_job import snakemake

import numpy as np

from mnk.replication.dataset.samples import Sample, save_sample
from mnk.replication.search.outcome import Outcome

_COMPLETE = (
    "These are the recovered antennas with no position left out, normalised by equation (19)."
)

table: str = snakemake.wildcards.table
found = Outcome.load(Path(snakemake.input[0]))
match = found.require_match()
rows = match.samples[table]
sample = Sample(rows.positions, np.array(rows.powers), zeros=rows.zeros, outliers=[])
cell = {
    "name": found.cell["name"],
    "source": found.cell["source"],
    "subcarrier": match.subcarrier,
    "antennas": match.antennas,
    "positions": sample.positions,
}
description = found.sentence if table == "recovered" else _COMPLETE
save_sample(Path(snakemake.output[0]), sample, cell=cell, total=0, description=description)
