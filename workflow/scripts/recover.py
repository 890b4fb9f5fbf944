"""Store a sample that a search confirmed, with or without the positions that were left out."""

from pathlib import Path

import numpy as np

from mnk.channels.samples import Sample, save_sample
from mnk.storage.files import read_json

_COMPLETE = (
    "These are the recovered antennas with no position left out, normalised by equation (19)."
)


def main(outcome: Path, table: str, out: Path) -> None:
    found = read_json(outcome)
    rows = found["samples"][table]
    sample = Sample(rows["positions"], np.array(rows["powers"]), rows["zeros"], [])
    cell = {key: found["cell"][key] for key in ("name", "source")}
    cell |= {
        "subcarrier": found["subcarrier"],
        "antennas": found["antennas"],
        "positions": sample.positions,
    }
    description = found["sentence"] if table == "recovered" else _COMPLETE
    save_sample(out, sample, cell=cell, total=0, description=description)
