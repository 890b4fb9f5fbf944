"""Write the synthetic stand-in for the dataset."""

from pathlib import Path

from mnk.replication.dataset.standin import write_standin


def main(seed: int, out: Path) -> None:
    write_standin(out, seed)
