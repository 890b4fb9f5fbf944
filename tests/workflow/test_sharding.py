from itertools import pairwise

import pytest

from mnk.replication.config.sharding import existing_shards, plan_shards, replicates_per_shard


def test_only_a_shards_name_counts(tmp_path):
    for name in ("100-300.npz", "notes.npz", "x0-100.npz", "0-100.npz.npz", "0-100.csv"):
        (tmp_path / name).touch()
    assert existing_shards(tmp_path) == [(100, 300)]


def test_a_shard_has_whole_blocks_and_at_least_one():
    assert [replicates_per_shard(10, size) for size in (1, 1999, 2000)] == [100, 100, 200]


@pytest.mark.parametrize(
    ("existing", "edges"),
    [
        ([], [0, 400, 800, 1000]),
        ([(100, 300)], [0, 100, 300, 400, 800, 1000]),
        ([(0, 500), (0, 100)], [0, 500, 800, 1000]),
        ([(900, 1200), (200, 300)], [0, 200, 300, 400, 800, 900, 1200]),
        ([(100, 100), (300, 200), (1000, 1100)], [0, 400, 800, 1000]),
    ],
)
def test_the_plan_fills_the_gaps_between_the_shards_on_disk(existing, edges):
    assert plan_shards(901, 10, 4999, existing) == list(pairwise(edges))
