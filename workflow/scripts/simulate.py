"""Simulate one shard."""

from pathlib import Path

from mnk.pipeline.step import run
from mnk.study.shards import Design, save_shard, simulate


def main(design: Design, start: int, stop: int, out: Path) -> None:
    save_shard(out, design, start, simulate(design, start, stop))


if __name__ == "__main__":
    run(main)
