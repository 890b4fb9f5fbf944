"""Fit and test a cell on each of its subcarriers."""

from pathlib import Path

from mnk.channels.samples import Channel
from mnk.channels.sweep import share_rejected, sweep
from mnk.storage.files import write_csv
from mnk.storage.tidy import write_tidy


def main(channel: Path, resamples: int, seed: int, swept: Path, rejected: Path) -> None:
    rows = sweep(Channel.load(channel), resamples, seed)
    write_tidy(swept, rows)
    write_csv(rejected, share_rejected(rows))
