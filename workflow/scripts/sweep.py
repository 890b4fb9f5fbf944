"""Fit and test a cell on each of its subcarriers."""

from pathlib import Path

from mnk.io.files import write_csv
from mnk.io.tidy import write_tidy
from mnk.study.cells import Channel
from mnk.study.sweep import share_rejected, sweep


def main(channel: Path, resamples: int, seed: int, swept: Path, rejected: Path) -> None:
    rows = sweep(Channel.load(channel), resamples, seed)
    write_tidy(swept, rows)
    write_csv(rejected, share_rejected(rows))
