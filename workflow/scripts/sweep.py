"""Fit and test a cell on each of its subcarriers."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.files.tidy import write_tidy
from mnk.replication.dataset.samples import Channel
from mnk.replication.dataset.sweep import share_rejected, sweep


def main(channel: Path, resamples: int, seed: int, swept: Path, rejected: Path) -> None:
    rows = sweep(Channel.load(channel), resamples, seed)
    write_tidy(swept, rows)
    write_csv(rejected, share_rejected(rows))
