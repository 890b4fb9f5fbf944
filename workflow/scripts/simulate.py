"""Simulate one shard."""

from pathlib import Path

from mnk.replication.simulation.shards import Design, save_shard, simulate


def main(design: Design, start: int, stop: int, out: Path) -> None:
    save_shard(out, design, start, simulate(design, start, stop))
