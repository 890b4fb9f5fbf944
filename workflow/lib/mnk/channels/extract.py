"""Take the snapshots that the cells need out of a copy of the dataset, in one pass."""

import hashlib
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from mnk.channels.arrays import ChannelArray
from mnk.channels.cells import spaced_positions
from mnk.channels.mamimo import SHAPE, Copy, parse_snapshot, snapshot_name
from mnk.errors import DataError, listing


def wanted_positions(total: int, counts: Collection[int]) -> list[int]:
    fitting = [count for count in counts if count <= total]
    return sorted({position for count in fitting for position in spaced_positions(total, count)})


def extract(
    copy: Copy, counts: Mapping[str, list[int]]
) -> tuple[dict[str, Any], dict[str, np.ndarray]]:
    """A manifest, and the snapshots by name, for each scenario's sample sizes.

    What the copy lacks is left to the cell that needs it to report, so the others still build.
    """
    totals, hashes, snapshots = {}, {}, {}
    for name in sorted(counts):
        if (scenario := copy.scenario(name)) is None:
            continue
        totals[name] = scenario.total
        for position in wanted_positions(scenario.total, counts[name]):
            if position in scenario.present:
                member, content = snapshot_name(name, position), copy.read(name, position)
                snapshots[member] = parse_snapshot(content, member)
                hashes[member] = hashlib.sha256(content).hexdigest()
    return {"positions": totals, "sha256": hashes}, snapshots


def absent_scenario(scenario: str) -> DataError:
    return DataError(
        f"this copy of the dataset has no scenario {scenario}; see data/README.md on adding it, "
        "or set the cell to null in the config"
    )


def require_snapshots(scenario: str, missing: list[int]) -> None:
    if missing:
        names = listing([snapshot_name(scenario, position) for position in missing], 3)
        raise DataError(
            f"this copy of the dataset lacks {names}; "
            "restore what is missing, or choose another number of positions"
        )


def scenario_array(
    manifest: Mapping[str, Any], snapshots: Mapping[str, np.ndarray], scenario: str
) -> ChannelArray:
    if scenario not in manifest["positions"]:
        raise absent_scenario(scenario)
    shapes = {name: s.shape for name, s in snapshots.items() if name.startswith(f"{scenario}/")}
    usual = max(set(shapes.values()), key=list(shapes.values()).count, default=SHAPE[1:])
    for name, shape in shapes.items():
        if shape != usual:
            raise DataError(f"{name} has shape {shape}, and the other snapshots {usual}")

    def read(positions: list[int]) -> np.ndarray:
        require_snapshots(
            scenario, [p for p in positions if snapshot_name(scenario, p) not in snapshots]
        )
        return np.stack([snapshots[snapshot_name(scenario, position)] for position in positions])

    return ChannelArray((manifest["positions"][scenario], *usual), read)
