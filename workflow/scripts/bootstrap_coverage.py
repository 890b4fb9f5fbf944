"""Measure the coverage of the MLE's bootstrap interval."""

from pathlib import Path

from mnk.simulation.coverage import bootstrap_coverage
from mnk.simulation.shards import Design, load_replicates
from mnk.storage.files import write_csv


def main(shards: list[Path], design: Design, trials: int, resamples: int, out: Path) -> None:
    write_csv(out, bootstrap_coverage(design, load_replicates(shards, design, trials), resamples))
