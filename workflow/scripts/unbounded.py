"""Fit a case's replicates again without the bound on m1."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.simulation.causes import COLUMNS, without_the_bound
from mnk.replication.simulation.shards import Design, load_replicates


def main(shards: list[Path], design: Design, replications: int, out: Path) -> None:
    summary = load_replicates(shards, design, replications)
    write_csv(out, without_the_bound(design, summary), COLUMNS)
