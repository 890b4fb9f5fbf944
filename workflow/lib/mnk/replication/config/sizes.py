"""Refuse a config that could not be planned, or held in memory."""

import math
from collections.abc import Mapping
from typing import Any

from mnk.errors import DataError
from mnk.limits import MAX_ESTIMATES, MAX_SHARDS, MAX_VALUES
from mnk.replication.config.sharding import replicates_per_shard


def check_sizes(config: Mapping[str, Any]) -> None:
    extensions = config["extensions"]
    timing = config["timing"]
    replications = config["replications"]
    bootstrapped = [*extensions["coverage_sample_sizes"], *extensions["size_sample_sizes"]]
    small = [*extensions["sample_sizes"], extensions["unit_sample_size"], *bootstrapped]
    shards = 0
    for name, case in (config["cases"] | extensions["cases"]).items():
        k = len(case["m"])
        sizes = set(small)
        if name in config["cases"]:
            sizes.update(config["sample_sizes"])
        largest = max(sizes)
        if name == timing["case"]:
            largest = max(largest, *timing["sample_sizes"])
        if largest * k > MAX_VALUES:
            raise DataError(
                f"config, case {name}: one sample of {largest:,} rows × {k} branches would not fit "
                f"in memory; the limit is {MAX_VALUES:,} values"
            )
        if replications * k > MAX_ESTIMATES:
            raise DataError(
                f"config, case {name}: the fits of {replications:,} replications × {k} branches "
                f"would not fit in memory; the limit is {MAX_ESTIMATES:,}"
            )
        shards += sum(
            math.ceil(replications / replicates_per_shard(n * k, config["shard_size"]))
            for n in sizes
        )
    if shards > MAX_SHARDS:
        raise DataError(
            f"config: the simulation would be {shards:,} jobs, and no more than {MAX_SHARDS:,} can "
            "be planned; raise shard_size, or lower replications or the sample sizes"
        )
