"""The paper's two tables from a synthetic archive with the real member count and names."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from archives import npy, sample
from measure import Row, measured
from mnk.channels.mamimo import POSITIONS_FILE, SHAPE, snapshot_name
from mnk.channels.positions import spaced_positions
from mnk.claims.paper import CELLS
from running import SNAKEMAKE, new_project, without_times
from server import serve

_POSITIONS = {"DIS_lab_LoS": 0, "ULA_lab_LoS": 47, "URA_lab_LoS": 0, "URA_lab_nLoS": 46}


def _write_archive(path: Path) -> tuple[int, int]:
    """The bytes in the index, and in the members that the tables need."""
    needed = 0
    with zipfile.ZipFile(path, "w") as archive:
        for scenario, count in _POSITIONS.items():
            archive.writestr(
                f"ultra_dense/{scenario}/{POSITIONS_FILE}", npy(np.zeros((SHAPE[0], 3)))
            )
            wanted = set(spaced_positions(SHAPE[0], count))
            for position in range(SHAPE[0]):
                content = npy(sample(position)) if position in wanted else b""
                archive.writestr(f"ultra_dense/{snapshot_name(scenario, position)}", content)
                needed += len(content)
        index_start = archive.start_dir
    return path.stat().st_size - index_start, needed


def archive(scratch: Path) -> Iterator[Row]:
    path, tables = scratch / "synthetic.zip", [f"tables/detail_{cell}.tex" for cell in CELLS]
    index, needed = _write_archive(path)
    local, remote = new_project(scratch / "zip"), new_project(scratch / "link")
    runs = {"zip": measured([*SNAKEMAKE, *tables, "--config", f"mamimo={path}"], local)}
    with serve(path.read_bytes()) as server:
        runs["link"] = measured([*SNAKEMAKE, *tables], remote, MAMIMO_URL=server.url)
    for source, usage in runs.items():
        met = usage.wall < 60 and usage.megabytes < 1500
        text = f"{usage.wall:.0f} s, {usage.megabytes:.0f} MB"
        yield f"Two tables from a million-member {source}", "< 60 s, 1.5 GB", text, met
    ratio = (server.sent - index) / needed
    text = f"{ratio:.2f}× ({index / 1e6:.0f} MB index, {needed / 1e6:.1f} MB needed)"
    yield "Transfer beyond one index, against the needed members", "≤ 1.5×", text, ratio <= 1.5
    same = all(without_times(local / name) == without_times(remote / name) for name in tables)
    yield "Tables, link against zip", "the same", "the same" if same else "different", same
