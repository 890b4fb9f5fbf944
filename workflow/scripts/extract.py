"""Read the wanted snapshots from a local copy of the dataset, or else from MAMIMO_URL."""

import os
from pathlib import Path
from typing import Any

from mnk.files import store
from mnk.files.plain import write_json
from mnk.replication.config.cells import Selection
from mnk.replication.dataset.download import DownloadedCopy
from mnk.replication.dataset.extract import extract
from mnk.replication.dataset.mamimo import open_local


def main(
    local: str,
    wanted: dict[str, list[Selection]],
    download: dict[str, Any],
    snapshots: Path,
    manifest: Path,
) -> None:
    url = os.environ.get("MAMIMO_URL", "").strip()
    folder = Path(download.pop("folder"))
    source = open_local(Path(local)) if local else DownloadedCopy(folder, url, **download)
    contents = extract(source, wanted, snapshots)
    write_json(manifest, {"format_version": store.FORMAT_VERSION, **contents})
