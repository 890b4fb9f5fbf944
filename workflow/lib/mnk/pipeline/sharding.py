"""How a cell's replicates are divided into jobs."""

import math
import re
from bisect import bisect_right
from pathlib import Path

from mnk.seeds import BLOCK


def existing_shards(folder: Path) -> list[tuple[int, int]]:
    names = (re.fullmatch(r"(\d+)-(\d+)\.npz", path.name) for path in folder.glob("*.npz"))
    return [(int(name[1]), int(name[2])) for name in names if name]


def replicates_per_shard(draws_each: int, shard_size: int) -> int:
    return max(1, shard_size // (draws_each * BLOCK)) * BLOCK


def plan_shards(
    replications: int, draws_each: int, shard_size: int, existing: list[tuple[int, int]]
) -> list[tuple[int, int]]:
    """Ranges of replicates that follow one another, reusing those already on disk.

    A replicate does not depend on the shard that holds it, so any such division gives the same
    results.
    """
    total = math.ceil(replications / BLOCK) * BLOCK
    step = replicates_per_shard(draws_each, shard_size)
    made = {start: stop for start, stop in sorted(existing) if stop > start}
    shards, start, starts = [], 0, list(made)
    while start < total:
        following = starts[bisect_right(starts, start) :][:1]
        limits = [(start // step + 1) * step, total, *following]
        stop = made.get(start, min(limits))
        shards.append((start, stop))
        start = stop
    return shards
