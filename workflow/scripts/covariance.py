"""Put the limiting covariances beside the simulated ones."""

from pathlib import Path

from mnk.io.files import write_csv
from mnk.io.tidy import read_tidy
from mnk.study.covariance import covariance_table
from mnk.study.shards import Design


def main(metrics: Path, design: Design, track: str, out: Path) -> None:
    write_csv(out, covariance_table(design, track, read_tidy(metrics)))
