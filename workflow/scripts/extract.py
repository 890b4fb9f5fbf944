"""Read the wanted samples from a local copy of the dataset, or else from MAMIMO_URL."""

import os
from pathlib import Path
from typing import Any

from mnk.io import store
from mnk.io.download import DownloadedCopy
from mnk.io.extract import extract
from mnk.io.files import write_json
from mnk.io.mamimo import open_local


def main(
    local: str,
    counts: dict[str, list[int]],
    download: dict[str, Any],
    samples: Path,
    manifest: Path,
) -> None:
    url, folder = os.environ.get("MAMIMO_URL", "").strip(), Path(download.pop("folder"))
    source = open_local(Path(local)) if local else DownloadedCopy(folder, url, **download)
    contents, arrays = extract(source, counts)
    store.save(samples, contents, arrays)
    write_json(manifest, {"format_version": store.FORMAT_VERSION, **contents})
