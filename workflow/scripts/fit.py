"""Fit every replicate of one case at one sample size."""

from pathlib import Path

from mnk.inference import methods
from mnk.replication.simulation.fits import fit_replicates, save_fits
from mnk.replication.simulation.shards import Design, load_replicates


def main(shards: list[Path], design: Design, replications: int, family: str, out: Path) -> None:
    summary = load_replicates(shards, design, replications)
    save_fits(out, fit_replicates(design, summary, methods.family(family)))
