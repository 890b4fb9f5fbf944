"""Bring the wanted snapshots within reach, and list where they are."""

from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict

from mnk.replication.config.cells import Selection
from mnk.replication.config.sources import link
from mnk.replication.dataset.download import DownloadedCopy
from mnk.replication.dataset.extract import wanted_positions
from mnk.replication.dataset.mamimo import Copy, FolderCopy, open_local


class Location(TypedDict):
    """Where the dataset is, as the rules say it."""

    local: str  # the user's zip or folder; empty without one
    folder: str  # of the download
    timeout: float
    attempts: int


class Inventory(TypedDict):
    positions: dict[str, int]  # how many each scenario that was found has in all
    wanted: dict[str, list[Selection]]  # of those scenarios
    files: list[str]  # the snapshots' own, unless they are in a local zip


def open_copy(location: Location) -> Copy:
    if location["local"]:
        return open_local(Path(location["local"]))
    return DownloadedCopy(
        Path(location["folder"]), link(), location["timeout"], location["attempts"]
    )


def lacks_link(copy: Copy, scenario: str, positions: list[int]) -> bool:
    return isinstance(copy, DownloadedCopy) and copy.lacks(scenario, positions)


def fetch(copy: Copy, wanted: Mapping[str, list[Selection]]) -> Inventory:
    """Only a download fetches, and only what it does not hold yet."""
    inventory: Inventory = {"positions": {}, "wanted": {}, "files": []}
    for name in sorted(wanted):
        if (scenario := copy.scenario(name)) is None:
            continue
        inventory["positions"][name] = scenario.total
        inventory["wanted"][name] = wanted[name]
        chosen = wanted_positions(scenario.total, wanted[name])
        for position in filter(scenario.present.__contains__, chosen):
            if isinstance(copy, DownloadedCopy):
                copy.read(name, position)
            if isinstance(copy, DownloadedCopy | FolderCopy):
                inventory["files"].append(str(copy.path(name, position)))
    return inventory
