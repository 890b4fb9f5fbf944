"""Simulated replicates, stored as summaries."""

import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from mnk.files import store
from mnk.model.gamma import SAMPLERS
from mnk.model.increments import draw
from mnk.model.summaries import Summary, concatenate, summarise
from mnk.replication.config.sharding import BLOCK
from mnk.seeds import stream

Design = Mapping[str, Any]  # case, m, omega, n, seed, sampler
_BATCH_ROWS = 100_000  # observations per call of the sampler; changing it changes the draws


def true_shapes(design: Design) -> np.ndarray:
    return np.diff(np.array(design["m"], dtype=float), prepend=0)


def simulate(design: Design, start: int, stop: int) -> Summary:
    """Replicates `start` up to `stop`, both multiples of `BLOCK`."""
    alpha, n, sampler = true_shapes(design), design["n"], SAMPLERS[design["sampler"]]
    batch, batches = max(1, _BATCH_ROWS // n), []
    for block in range(start // BLOCK, stop // BLOCK):
        rng = stream(design["seed"], "simulate", design["case"], n, block)
        for done in range(0, BLOCK, batch):
            size = (min(batch, BLOCK - done), n)
            sample = draw(alpha, design["omega"], size, rng, sampler)
            batches.append(summarise(sample, overwrite=True))
            del sample  # so that the next batch reuses its memory, which is still in cache
    return concatenate(batches)


def first_replicates(design: Design, replications: int) -> Summary:
    """For a study that is too small to need shards."""
    whole_blocks = math.ceil(replications / BLOCK) * BLOCK
    return simulate(design, 0, whole_blocks).rows(slice(replications))


def save_shard(path: Path, design: Design, start: int, summary: Summary) -> None:
    store.save(path, {"design": design, "start": start}, summary._asdict())


def load_replicates(paths: Sequence[Path], design: Design, replications: int) -> Summary:
    """The first `replications` replicates, from shards that follow one another."""
    batches, reached = [], 0
    for path in paths:
        header, arrays = store.load(path)
        if header != {"design": design, "start": reached} or set(arrays) != set(Summary._fields):
            raise store.damaged(path, "it holds other replicates than its name says")
        batches.append(Summary(**arrays))
        reached += len(batches[-1].mean)
    if reached < replications:
        raise store.damaged(paths[-1], f"it ends at replicate {reached} of {replications}")
    return concatenate(batches).rows(slice(replications))
