"""The real-data chain, through Snakemake."""

import os

import numpy as np
import pytest

from archives import members, unpacked, zipped
from mnk.claims.paper import CELLS
from mnk.storage.tidy import read_tidy
from running import snakemake, without_times
from server import SECRET, serve

pytestmark = pytest.mark.slow
PAPER_TABLES = [f"tables/detail_{cell}.tex" for cell in CELLS]
LABELS = ["MME", "AEE_MME", "MLE_MME", "CFE", "AEE_CFE"]
EXPECTED = {  # file, subcarrier: (m1, m2) by estimator
    ("atheros", 15): [
        (2.2773, 4.5545),
        (2.2095, 4.4117),
        (2.2117, 4.4163),
        (2.5671, 4.8112),
        (2.1408, 4.3129),
    ],
    ("mamimo_ula_route", 59): [
        (1.5771, 3.1541),
        (2.0857, 4.0652),
        (2.3307, 4.4952),
        (3.0813, 4.6015),
        (1.4304, 3.1405),
    ],
    ("intel5300_with_zeros", 15): [
        (1.6762, 3.3525),
        (2.2815, 3.9349),
        (2.7413, 4.5725),
        (59.39, 59.39),
        (0.5, 0.5),
    ],
}


def test_measured_channels(project, reference_data):
    common = {"antennas": [0, 1], "positions": 50}
    cells = {
        name: {
            "source": str(reference_data / f"csi/{name}.npy"),
            "subcarrier": subcarrier,
            **common,
        }
        for name, subcarrier in EXPECTED
    }
    cells["ula"] = {"source": "mamimo:ULA_lab_LoS", "subcarrier": 59, **common, "positions": 11}
    config = {"cells": cells, "mamimo": str(reference_data / "mamimo")}
    snakemake(project, *(f"tables/detail_{name}.tex" for name in cells), config=config)
    found = {
        name: read_tidy(project / f"tables/detail_{name}.csv")
        .set_index(["estimator", "quantity"])
        .value.unstack()
        for name in cells
    }
    for (name, _), expected in EXPECTED.items():
        printed_digits = np.where(np.array(expected) > 50, 5e-3, 5e-5)
        assert (
            abs(found[name].loc[LABELS, ["m1", "m2"]] - np.array(expected)) <= printed_digits
        ).all(axis=None)
    intel = found["intel5300_with_zeros"]
    assert (
        set(intel.index[intel.CD_p.isna()])
        == set(intel.degenerate.dropna().index)
        == {"CFE", "AEE_CFE"}
    )
    assert "Degenerate" in (project / "tables/detail_intel5300_with_zeros.tex").read_text()
    files = sorted((reference_data / "mamimo/ultra_dense/ULA_lab_LoS/samples").iterdir())
    power = np.array([abs(np.load(file)[:2, 59].astype(complex)) ** 2 for file in files])
    total = (power / power.mean(axis=0)).sum(axis=1)
    assert found["ula"].m2["MME"] == pytest.approx(4 / total.var())


def test_zip_folder_and_link_give_the_same_tables_and_the_link_stays_secret(project):
    files = members(["URA_lab_nLoS", "ULA_lab_LoS"], positions=50)
    unpacked(project / "a folder", files)
    (project / "a.zip").write_bytes(zipped(files))
    results = []
    with serve(zipped(files)) as server:
        for root, copy in [("zip", "a.zip"), ("folder", "a folder"), ("link", "absent")]:
            config = {"output_root": root, "mamimo": copy, "bootstrap": 99}
            targets = [f"{root}/{name}" for name in PAPER_TABLES]
            assert server.requests == 0
            printed = snakemake(project, *targets, config=config, MAMIMO_URL=server.url)
            results.append([without_times(f) for f in sorted(project.glob(f"{root}/tables/*"))])
        assert results[0] == results[1] == results[2]
        assert "this project's choice" in (project / targets[0]).read_text()
        requests = server.requests
        again = snakemake(project, *targets, config=config, MAMIMO_URL=f"{server.url}&new")
        assert "Nothing to be done" in again
        config["cells"] = {CELLS[0]: {"subcarrier": 3, "antennas": [5, 6]}}
        snakemake(project, targets[0], config=config)
        assert "subcarrier 3" in (project / targets[0]).read_text()
        assert server.requests == requests
    assert SECRET not in printed
    assert not [f for f in project.rglob("*") if f.is_file() and SECRET.encode() in f.read_bytes()]


def test_an_older_file_in_the_same_place_is_read_again(project):
    cell = {"source": "h.npy", "subcarrier": 0, "antennas": [0], "positions": 5}
    for value in (2, 1):
        np.save(project / "h.npy", np.full((5, 1, 1), value))
        os.utime(project / "h.npy", (value, value))
        snakemake(project, "data/derived/cells/mine/channel.npz", config={"cells": {"mine": cell}})
        assert np.load(project / "data/derived/cells/mine/channel.npz")["sample"].max() == value


def test_a_cell_out_of_range_is_refused_before_any_job(project):
    np.save(project / "h.npy", np.ones((9, 2, 3)))
    cell = {"source": "h.npy", "subcarrier": 0, "antennas": [0, 1], "positions": 10}
    printed = snakemake(project, config={"cells": {"mine": cell}}, succeeds=False)
    assert "error: cell mine: h.npy has 9 positions" in printed
    assert "Traceback" not in printed
    assert not (project / "logs").exists()
    (project / "few.zip").write_bytes(zipped(members(positions=20)))
    printed = snakemake(project, config={"mamimo": "few.zip"}, succeeds=False)
    assert "has 20 positions, fewer than the 47" in printed
    assert not (project / "logs").exists()
