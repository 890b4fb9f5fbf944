"""Refit one case's replicates in other units."""

from pathlib import Path

from mnk.io.files import write_csv
from mnk.study.extensions import unit_sweep
from mnk.study.shards import Design, load_replicates


def main(
    shards: list[Path], design: Design, replications: int, powers: list[float], out: Path
) -> None:
    write_csv(out, unit_sweep(design, load_replicates(shards, design, replications), powers))
