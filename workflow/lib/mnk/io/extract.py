"""Take the samples that the cells need out of a copy of the dataset, in one pass."""

import hashlib
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from mnk.io.arrays import ChannelArray
from mnk.io.channels import spaced_positions
from mnk.io.mamimo import SHAPE, Copy, parse_sample, sample_name
from mnk.model.errors import DataError, listing


def wanted_positions(total: int, counts: Collection[int]) -> list[int]:
    fitting = [count for count in counts if count <= total]
    return sorted({position for count in fitting for position in spaced_positions(total, count)})


def extract(
    copy: Copy, counts: Mapping[str, list[int]]
) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """A manifest, and the samples by name, for each scenario's sample sizes.

    What the copy lacks is left to the cell that needs it to report, so the others still build.
    """
    totals, hashes, samples = {}, {}, {}
    for name in sorted(counts):
        if (scenario := copy.scenario(name)) is None:
            continue
        totals[name] = scenario.total
        for position in wanted_positions(scenario.total, counts[name]):
            if position in scenario.present:
                member, content = sample_name(name, position), copy.read(name, position)
                samples[member] = parse_sample(content, member)
                hashes[member] = hashlib.sha256(content).hexdigest()
    return {"positions": totals, "sha256": hashes}, samples


def absent_scenario(scenario: str) -> DataError:
    return DataError(
        f"this copy of the dataset has no scenario {scenario}; see data/README.md on adding it, "
        "or set the cell to null in the config"
    )


def require_samples(scenario: str, missing: list[int]) -> None:
    if missing:
        names = listing([sample_name(scenario, position) for position in missing], 3)
        raise DataError(
            f"this copy of the dataset lacks {names}; "
            "restore what is missing, or choose another number of positions"
        )


def scenario_array(
    manifest: Mapping[str, Any], samples: Mapping[str, np.ndarray], scenario: str
) -> ChannelArray:
    if scenario not in manifest["positions"]:
        raise absent_scenario(scenario)
    shapes = {name: s.shape for name, s in samples.items() if name.startswith(f"{scenario}/")}
    usual = max(set(shapes.values()), key=list(shapes.values()).count, default=SHAPE[1:])
    for name, shape in shapes.items():
        if shape != usual:
            raise DataError(f"{name} has shape {shape}, and the other samples {usual}")

    def read(positions: list[int]) -> np.ndarray:
        require_samples(scenario, [p for p in positions if sample_name(scenario, p) not in samples])
        return np.stack([samples[sample_name(scenario, position)] for position in positions])

    return ChannelArray((manifest["positions"][scenario], *usual), read)
