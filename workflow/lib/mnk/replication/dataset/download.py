"""The dataset behind a link, with every fetched snapshot kept on disk."""

import hashlib
import zipfile
from functools import cached_property
from pathlib import Path
from typing import Any, TypedDict

import numpy as np
from remotezip import PartialBuffer, RemoteZip, RemoteZipError

from mnk.errors import DataError
from mnk.files.plain import read_json, write_bytes, write_json
from mnk.files.store import FORMAT_VERSION, check_version
from mnk.replication.dataset.link import Link
from mnk.replication.dataset.mamimo import Copy, Scenario, ZipCopy, open_local, snapshot_name


class _Listing(TypedDict):
    """What the archive holds of one scenario."""

    positions: int
    missing: list[int]


class _Manifest(TypedDict):
    format_version: int
    scenarios: dict[str, _Listing]
    sha256: dict[str, str]  # of each snapshot that was fetched


class _Fetcher:
    """Serves remotezip's range requests through `Link`, which retries and keeps the secret."""

    def __init__(self, link: Link, *_: object, **__: object) -> None:
        self.link = link

    def fetch(self, data_range: tuple[int, int | None], stream: bool = False) -> Any:
        first, last = data_range
        start = max(0, self.link.size + first) if first < 0 else first
        stop = self.link.size if last is None else min(last + 1, self.link.size)
        return PartialBuffer(self.link.read(start, stop), start, stop - start, False)


class DownloadedCopy:
    """Reads from `folder`, and goes to the link only for what is not there."""

    def __init__(self, folder: Path, url: str, timeout: float, attempts: int) -> None:
        self._folder, self._url = folder, url
        self._timeout, self._attempts = timeout, attempts
        self._manifest_path, self._whole = folder / "manifest.json", folder / "archive.zip"
        self._manifest: _Manifest = {
            "format_version": FORMAT_VERSION,
            "scenarios": {},
            "sha256": {},
        }
        if self._manifest_path.exists():
            try:
                self._manifest = read_json(self._manifest_path)
            except ValueError:
                raise DataError(
                    f"{self._manifest_path} is damaged; delete it to fetch the snapshots again"
                ) from None
            check_version(self._manifest_path, self._manifest.get("format_version"))

    def scenario(self, name: str) -> Scenario | None:
        known = self._manifest["scenarios"]
        if name not in known:
            if not self._reachable or (found := self._origin.scenario(name)) is None:
                return None
            missing = [position for position in range(found.total) if position not in found.present]
            known[name] = {"positions": found.total, "missing": missing}
            write_json(self._manifest_path, self._manifest)
        total = known[name]["positions"]
        return Scenario(total, set(range(total)) - set(known[name]["missing"]))

    def path(self, scenario: str, position: int) -> Path:
        return self._folder / snapshot_name(scenario, position)

    def read(self, scenario: str, position: int) -> bytes:
        name, hashes = snapshot_name(scenario, position), self._manifest["sha256"]
        path = self.path(scenario, position)
        if path.is_file():
            content = path.read_bytes()
            if hashlib.sha256(content).hexdigest() == hashes.get(name):
                return content
        if not self._reachable:
            raise DataError(
                f"{path} is {'damaged' if path.exists() else 'not downloaded yet'}; "
                f"set MAMIMO_URL to fetch it, or delete {self._folder} to run without the dataset"
            )
        self._check_origin(scenario, position)
        content = self._origin.read(scenario, position)
        write_bytes(path, content)
        hashes[name] = hashlib.sha256(content).hexdigest()
        write_json(self._manifest_path, self._manifest)
        return content

    def coordinates(self, scenario: str) -> np.ndarray | None:
        """Only from a whole download: their 6 MB would double what the paper's tables fetch."""
        return self._origin.coordinates(scenario) if self._whole.exists() else None

    def lacks(self, scenario: str, positions: list[int]) -> bool:
        """Whether any of them would have to be fetched, with no link to fetch it from."""
        if self._reachable or (known := self.scenario(scenario)) is None:
            return False
        names = [snapshot_name(scenario, p) for p in positions if p in known.present]
        return any(name not in self._manifest["sha256"] for name in names)

    def _check_origin(self, scenario: str, position: int) -> None:
        found, listed = self._origin.scenario(scenario), self._manifest["scenarios"][scenario]
        if not found or found.total != listed["positions"] or position not in found.present:
            raise DataError(
                f"the archive's {scenario} is not the one that {self._folder} was fetched from; "
                "use a link to the same archive, or delete that folder to start afresh"
            )

    @property
    def _reachable(self) -> bool:
        return bool(self._url) or self._whole.exists()

    @cached_property
    def _origin(self) -> Copy:
        if not self._whole.exists():
            link = Link(self._url, timeout=self._timeout, attempts=self._attempts)
            if link.serves_ranges:
                try:
                    return ZipCopy(RemoteZip(link, fetcher=_Fetcher), "the archive at MAMIMO_URL")
                except (zipfile.BadZipFile, RemoteZipError):
                    raise DataError(
                        "the file at MAMIMO_URL is not a whole zip archive; copy the link again"
                    ) from None
            link.download(self._whole)
        return open_local(self._whole)
