"""Put the limiting covariances beside the simulated ones."""

from pathlib import Path

from mnk.files.plain import read_csv, write_csv
from mnk.replication.simulation.covariance import covariance_table
from mnk.replication.simulation.shards import Design


def main(metrics: Path, design: Design, track: str, out: Path) -> None:
    write_csv(out, covariance_table(design, track, read_csv(metrics)))
