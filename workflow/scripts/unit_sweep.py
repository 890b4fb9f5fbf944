"""Refit one case's replicates in other units."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.simulation.shards import Design, load_replicates
from mnk.replication.simulation.unit_sweep import unit_sweeps


def main(
    shards: list[Path], design: Design, replications: int, powers: list[float], out: Path
) -> None:
    write_csv(out, unit_sweeps(design, load_replicates(shards, design, replications), powers))
