"""Measure the coverage of the MLE's bootstrap interval."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.simulation.coverage import bootstrap_coverage
from mnk.replication.simulation.shards import Design, load_replicates


def main(shards: list[Path], design: Design, trials: int, resamples: int, out: Path) -> None:
    write_csv(out, bootstrap_coverage(design, load_replicates(shards, design, trials), resamples))
