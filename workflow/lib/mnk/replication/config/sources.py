"""Where each real-data cell gets its channel, and whether it can be built on this machine."""

import os
from collections.abc import Mapping
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from mnk.errors import DataError
from mnk.replication.config.cells import SHAPE, Selection, archive_of, check_cell, selections
from mnk.replication.dataset.extract import MissingSnapshots, absent_scenario, wanted_positions
from mnk.replication.dataset.mamimo import Copy, FolderCopy, Scenario, open_local
from mnk.replication.dataset.own_array import open_array

USUAL_COPY = "data/raw/ultra_dense.zip"
_SMALL_ZIP = 50_000_000  # bytes; the index of a larger one is read only by the job that extracts
STANDIN_CELLS = {
    f"standin_{name}": {
        "source": f"standin:synthetic_{name}",
        "subcarrier": subcarrier,
        "antennas": [0, 1],
        "positions": positions,
    }
    for name, subcarrier, positions in [("nLoS", 24, 46), ("LoS", 59, 47)]
}


class Sources:
    def __init__(self, config: Mapping[str, Any], download: Path) -> None:
        self.cells = {
            name: {"name": name, **cell} for name, cell in (config["cells"] | STANDIN_CELLS).items()
        }
        self._path, self._download = Path(config["mamimo"]).expanduser(), download
        # Snakemake asks many times while it plans, and a check may load a whole array.
        self._scenario, self.check = cache(self._look_up), cache(self._check)

    @cached_property
    def _quick_copy(self) -> Copy | None:
        """The local copy, if it can be listed at once."""
        is_small = self._path.is_file() and self._path.stat().st_size < _SMALL_ZIP
        return open_local(self._path) if is_small or self._path.is_dir() else None

    def _look_up(self, scenario: str) -> Scenario | None:
        return self._quick_copy.scenario(scenario) if self._quick_copy else None

    @property
    def advice(self) -> str:
        """What to do about cells that cannot be built."""
        if self.has_dataset:
            return "This copy of the dataset lacks their scenario. See data/README.md."
        return (
            "Get the dataset from IEEE DataPort (DOI 10.21227/nr6k-8r78, free account): put its "
            f"download link in MAMIMO_URL, or the zip at {self._path}. See data/README.md."
        )

    @property
    def local_copy(self) -> str:
        return str(self._path) if self._path.exists() else ""

    @property
    def has_dataset(self) -> bool:
        fetched = any((self._download / name).exists() for name in ("manifest.json", "archive.zip"))
        return bool(self.local_copy or fetched or os.environ.get("MAMIMO_URL", "").strip())

    def wanted(self, archive: str) -> dict[str, list[Selection]]:
        """The positions that the cells take from each scenario."""
        found: dict[str, dict[str, Selection]] = {}
        for cell in self.cells.values():
            home, scenario = archive_of(cell)
            if home == archive:
                found.setdefault(scenario, {}).update({repr(s): s for s in selections(cell)})
        return {
            scenario: [unique[key] for key in sorted(unique)] for scenario, unique in found.items()
        }

    def dataset_files(self, wanted: Mapping[str, list[Selection]]) -> list[str]:
        """The local zip, or those files of a local folder that are read."""
        if not self._path.is_dir():
            return [self.local_copy] if self.local_copy else []
        copy = FolderCopy(self._path)
        return [
            str(copy.path(name, position))
            for name, chosen in wanted.items()
            if (scenario := self._scenario(name))
            for position in wanted_positions(scenario.total, chosen)
            if position in scenario.present
        ]

    def lacks_link(self, scenario: str, positions: list[int]) -> bool:
        """Whether an earlier download is all there is, and some positions are not in it."""
        if self.local_copy or os.environ.get("MAMIMO_URL", "").strip():
            return False
        from mnk.replication.dataset.download import DownloadedCopy  # requests is slow to import

        offline = DownloadedCopy(self._download, url="", timeout=0, attempts=0)
        return offline.lacks(scenario, positions)

    def listed_scenarios(self) -> list[str]:
        """The wanted scenarios that are known to be there before any job runs."""
        return [name for name in self.wanted("mamimo") if self._scenario(name)]

    def _check(self, name: str) -> None:
        """Refuse a cell for whatever can be seen without reading a large zip's index."""
        cell = self.cells[name]
        archive, scenario_name = archive_of(cell)
        if not archive:
            with open_array(cell) as array:
                check_cell(cell, array.shape)
        elif archive == "mamimo" and not self.has_dataset:
            raise DataError(f"cell {name} needs the MaMIMO dataset, which is absent. {self.advice}")
        elif archive == "mamimo" and self._quick_copy:
            if (scenario := self._scenario(scenario_name)) is None:
                raise absent_scenario(scenario_name)
            check_cell(cell, (scenario.total, *SHAPE[1:]))
            wanted = wanted_positions(scenario.total, selections(cell))
            if missing := [position for position in wanted if position not in scenario.present]:
                raise MissingSnapshots(scenario_name, missing)

    def unavailable(self, scenarios: list[str]) -> list[str]:
        """The cells whose scenario is not among those found."""
        homes = {name: archive_of(cell) for name, cell in self.cells.items()}
        return [
            name
            for name, (archive, scenario) in homes.items()
            if archive == "mamimo" and scenario not in scenarios
        ]

    def buildable(self, scenarios: list[str]) -> list[str]:
        """The stand-ins come in only while some cell cannot be built."""
        left_out = self.unavailable(scenarios) or STANDIN_CELLS
        return [name for name in self.cells if name not in left_out]
