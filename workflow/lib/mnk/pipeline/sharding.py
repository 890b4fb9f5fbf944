"""How a cell's replicates are divided into jobs."""

import math
import re
from pathlib import Path

from mnk.seeds import BLOCK


def existing_shards(folder: Path) -> list[tuple[int, int]]:
    names = (re.fullmatch(r"(\d+)-(\d+)\.npz", path.name) for path in folder.glob("*.npz"))
    return [(int(name[1]), int(name[2])) for name in names if name]


def plan_shards(
    replications: int, draws_each: int, shard_size: int, existing: list[tuple[int, int]]
) -> list[tuple[int, int]]:
    """Ranges of replicates that follow one another, reusing those already on disk.

    A replicate does not depend on the shard that holds it, so any such division gives the same
    results.
    """
    total = math.ceil(replications / BLOCK) * BLOCK
    step = max(1, shard_size // (draws_each * BLOCK)) * BLOCK
    made = {start: stop for start, stop in sorted(existing) if stop > start}
    shards, start = [], 0
    while start < total:
        limits = [(start // step + 1) * step, total, *(later for later in made if later > start)]
        stop = made.get(start, min(limits))
        shards.append((start, stop))
        start = stop
    return shards
