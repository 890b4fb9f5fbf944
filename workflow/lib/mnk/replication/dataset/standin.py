"""A small synthetic archive in the dataset's layout, for machines without the dataset."""

import io
import zipfile
from pathlib import Path

import numpy as np

from mnk.files.plain import atomic
from mnk.replication.config.cells import SHAPE
from mnk.replication.config.sources import POSITIONS_FILE
from mnk.replication.dataset.mamimo import snapshot_name
from mnk.seeds import stream

# Names that no real scenario has, so that this archive cannot pass for the dataset.
_BRANCH_SHAPES = {"synthetic_nLoS": 1.5, "synthetic_LoS": 5.0}
_POSITIONS = 60
_STEP = 1 / 256  # the dataset's quantisation


def _npy(array: np.ndarray) -> bytes:
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


def write_standin(path: Path, seed: int) -> None:
    """Independent Nakagami coefficients with uniform phases."""
    members = {"README.txt": b"Synthetic data. Nothing in this archive was measured.\n"}
    for scenario, shape in _BRANCH_SHAPES.items():
        rng, size = stream(seed, "standin", scenario), (_POSITIONS, *SHAPE[1:])
        amplitude = np.sqrt(rng.gamma(shape, 0.1 / shape, size))
        channel = np.round(amplitude * np.exp(2j * np.pi * rng.random(size)) / _STEP) * _STEP
        members[f"{scenario}/{POSITIONS_FILE}"] = _npy(np.zeros((_POSITIONS, 3)))
        for position, snapshot in enumerate(channel.astype(np.complex64)):
            members[snapshot_name(scenario, position)] = _npy(snapshot)
    with atomic(path) as scratch, zipfile.ZipFile(scratch, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(f"ultra_dense/{name}"), content)  # no date
