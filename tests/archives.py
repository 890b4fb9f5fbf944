"""Synthetic copies of the dataset."""

import io
import zipfile

import numpy as np

from mnk.replication.dataset.mamimo import snapshot_name


def npy(array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return buffer.getvalue()


def sample(position, dtype=np.complex64):
    real, imaginary = np.random.default_rng(position).normal(size=(2, 64, 100)).astype(np.float32)
    return (real + 1j * imaginary).astype(dtype)


def members(scenarios=("ULA_lab_LoS",), positions=20, top="ultra_dense/", dtype=np.complex64):
    found = {}
    for scenario in scenarios:
        found[f"{top}{scenario}/user_positions.npy"] = npy(np.zeros((positions, 3)))
        for position in range(positions):
            found[top + snapshot_name(scenario, position)] = npy(sample(position, dtype))
    return found


def zipped(files, compression=zipfile.ZIP_STORED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", compression) as archive:
        for name, content in files.items():
            with archive.open(name, "w", force_zip64=True) as member:
                member.write(content)
    return buffer.getvalue()


def unpacked(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
    return folder
