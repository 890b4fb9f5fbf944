"""How the replicates of one case and sample size are divided into jobs."""

import math
import re
from bisect import bisect_right
from pathlib import Path

BLOCK = 100  # replicates that share one stream; shards hold whole blocks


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
    per_shard = replicates_per_shard(draws_each, shard_size)
    # Of two that start at the same replicate, the longer comes later and is the one kept.
    stop_of = {start: stop for start, stop in sorted(existing) if stop > start}
    existing_starts = [*stop_of, math.inf]
    shards = []
    start = 0
    while start < total:
        next_multiple = (start // per_shard + 1) * per_shard
        next_existing = existing_starts[bisect_right(existing_starts, start)]
        stop = stop_of.get(start) or int(min(next_multiple, next_existing, total))
        shards.append((start, stop))
        start = stop
    return shards
