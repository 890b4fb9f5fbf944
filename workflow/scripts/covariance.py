"""Put the limiting covariances beside the simulated ones."""

from pathlib import Path

from mnk.simulation.covariance import covariance_table
from mnk.simulation.shards import Design
from mnk.storage.files import read_csv, write_csv


def main(metrics: Path, design: Design, track: str, out: Path) -> None:
    write_csv(out, covariance_table(design, track, read_csv(metrics)))
