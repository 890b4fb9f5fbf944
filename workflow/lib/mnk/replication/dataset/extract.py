"""Take the snapshots that are needed out of a copy of the dataset, in one pass."""

import hashlib
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, TypedDict

import numpy as np

from mnk.errors import DataError, listing
from mnk.files import store
from mnk.files.arrays import ChannelArray
from mnk.replication.config.cells import SHAPE, Cell, Selection, archive_of, least_total
from mnk.replication.config.sources import POSITIONS_FILE
from mnk.replication.dataset.mamimo import Copy, parse_snapshot, snapshot_name
from mnk.replication.dataset.own_array import open_array
from mnk.replication.dataset.positions import chosen_positions


class Extracted(TypedDict):
    """The manifest of a file of snapshots."""

    positions: dict[str, int]  # how many each scenario has in all
    sha256: dict[str, str]  # of each snapshot that was taken


def wanted_positions(total: int, selections: Collection[Selection]) -> list[int]:
    fitting = [selection for selection in selections if least_total(selection) <= total]
    return sorted({p for selection in fitting for p in chosen_positions(selection, total)})


def extract(copy: Copy, wanted: Mapping[str, list[Selection]], path: Path) -> Extracted:
    """Store each scenario's snapshots in `path`, and return the manifest.

    What the copy lacks is left to the cell that needs it to report, so the others still build.
    """
    manifest: Extracted = {"positions": {}, "sha256": {}}

    def members() -> Iterator[tuple[str, np.ndarray]]:
        for name in sorted(wanted):
            if (scenario := copy.scenario(name)) is None:
                continue
            manifest["positions"][name] = scenario.total
            if (coordinates := copy.coordinates(name)) is not None:
                yield f"{name}/{POSITIONS_FILE}", coordinates
            for position in wanted_positions(scenario.total, wanted[name]):
                if position in scenario.present:
                    member, content = snapshot_name(name, position), copy.read(name, position)
                    manifest["sha256"][member] = hashlib.sha256(content).hexdigest()
                    yield member, parse_snapshot(content, member)

    store.save(path, manifest, members())
    return manifest


def absent_scenario(scenario: str) -> DataError:
    return DataError(
        f"this copy of the dataset has no scenario {scenario}; see data/README.md on adding it, "
        "or set the cell to null in the config"
    )


class MissingSnapshots(DataError):
    def __init__(self, scenario: str, positions: list[int]) -> None:
        names = listing([snapshot_name(scenario, position) for position in positions], 3)
        super().__init__(
            f"this copy of the dataset lacks {names}; "
            "restore what is missing, or choose other positions"
        )


def _scenario_array(
    manifest: Mapping[str, Any], stored: Mapping[str, Any], scenario: str
) -> ChannelArray:
    if scenario not in manifest["positions"]:
        raise absent_scenario(scenario)
    first_few = [name for name in manifest["sha256"] if name.startswith(f"{scenario}/")][:5]
    shapes = Counter(stored[name].shape for name in first_few)
    usual = shapes.most_common(1)[0][0] if shapes else SHAPE[1:]

    def snapshot(position: int) -> np.ndarray:
        if (name := snapshot_name(scenario, position)) not in stored:
            raise MissingSnapshots(scenario, [position])
        if (found := stored[name]).shape != usual:
            raise DataError(f"{name} has shape {found.shape}, and the other snapshots {usual}")
        return found

    listed = f"{scenario}/{POSITIONS_FILE}"
    coordinates = stored[listed] if listed in stored else None  # noqa: SIM401
    return ChannelArray((manifest["positions"][scenario], *usual), snapshot, coordinates)


@contextmanager
def open_source(cell: Cell, path: Path) -> Iterator[ChannelArray]:
    """A cell's channel, from the extracted snapshots in `path` or from its own array file."""
    archive, scenario = archive_of(cell)
    if archive:
        with store.opened(path) as (manifest, stored):
            yield _scenario_array(manifest, stored, scenario)
    else:
        with open_array(cell) as array:
            yield array
