"""Write the synthetic stand-in for the dataset."""

from pathlib import Path

from mnk.pipeline.step import run
from mnk.study.standin import write_standin


def main(seed: int, out: Path) -> None:
    write_standin(out, seed)


if __name__ == "__main__":
    run(main)
