"""The real-data chain, through Snakemake."""

import os
import shutil

import numpy as np
import pytest

from archives import members, npy, unpacked, zipped
from mnk.files.tidy import read_tidy
from mnk.replication.dataset.mamimo import snapshot_name
from mnk.replication.paper import CELLS, SCENARIOS, measured
from planted import normalised, print_table, source
from running import append, planned, snakemake, without_times
from server import SECRET, serve
from world import PUBLISHED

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
    files = members(["URA_lab_nLoS"], positions=50)
    unpacked(project / "a folder", files)
    (project / "a.zip").write_bytes(zipped(files))
    results = []
    with serve(zipped(files)) as server:
        for root, copy in [("zip", "a.zip"), ("folder", "a folder"), ("link", "absent")]:
            config = {"output_root": root, "mamimo": copy, "bootstrap": 99}
            targets = [f"{root}/{PAPER_TABLES[0]}"]
            assert server.requests == 0
            printed = snakemake(project, *targets, config=config, MAMIMO_URL=server.url)
            results.append([without_times(f) for f in sorted(project.glob(f"{root}/tables/*"))])
        assert results[0] == results[1] == results[2]
        assert "this project's choice" in (project / targets[0]).read_text()
        requests = server.requests
        again = snakemake(project, *targets, config=config, MAMIMO_URL=f"{server.url}&new")
        assert "Nothing to be done" in again
        config["cells"] = {CELLS[0]: {"subcarrier": 3, "antennas": [5, 6]}}
        shutil.rmtree(project / ".snakemake")
        append(project / "workflow/lib/mnk/replication/dataset/download.py", "# an edit\n")
        again = snakemake(project, targets[0], config=config, MAMIMO_URL=server.url)
        assert "download" in planned(again)
        assert "subcarrier 3" in (project / targets[0]).read_text()
        assert server.requests == requests
    assert SECRET not in printed + again
    # A snapshot of the folder is replaced by one of the same size and date.
    snapshot = next((project / "a folder").rglob("*000000.npy"))
    dates = snapshot.stat().st_atime_ns, snapshot.stat().st_mtime_ns
    config = {"output_root": "folder", "mamimo": "a folder"}
    snakemake(project, "folder/data/derived/mamimo/samples.npz", config=config)
    snapshot.write_bytes(npy(2 * np.load(snapshot)))
    os.utime(snapshot, ns=dates)
    again = snakemake(project, "folder/data/derived/mamimo/samples.npz", "-n", config=config)
    assert planned(again) == {"extract": 1}
    assert not [f for f in project.rglob("*") if f.is_file() and SECRET.encode() in f.read_bytes()]


def test_a_cell_out_of_range_fails_in_one_line(project):
    np.save(project / "h.npy", np.ones((9, 2, 3)))
    cell = {"source": "h.npy", "subcarrier": 0, "antennas": [0, 1], "positions": 10}
    printed = snakemake(project, "-c1", config={"cells": {"mine": cell}}, succeeds=False)
    assert "error: cell mine: h.npy has 9 positions" in printed
    assert "Traceback" not in printed and "Simulating" not in printed


def planted_archive(project):
    """A mock dataset, and config/published.csv with Tables 8 and 9 printed from samples of it."""
    files, truths, printed = {}, {}, {}
    for seed, (cell, scenario) in enumerate(SCENARIOS.items()):
        array = source(seed, total=130, subcarriers=100)
        for position in range(130):
            files[snapshot_name(scenario, position)] = npy(
                array.snapshot(position).astype(np.complex64)
            )
        start, subcarrier = np.linspace(0, 129, 50).astype(int), int(cell[-2:]) - seed
        kept = np.arange(50) % 17 != 3
        table = print_table(normalised(array, start, [40, 7], subcarrier)[kept], resamples=1999)
        truths[cell] = ["confirmed", subcarrier, "40 7", " ".join(map(str, start[kept]))]
        printed |= {
            measured(cell, e, q): text for e, row in table.texts.items() for q, text in row.items()
        }
    lines = [",".join([*key, text]) for key, text in (PUBLISHED | printed).items()]
    (project / "config/published.csv").write_text(
        "\n".join(["table,estimator,kind,quantity,value", *lines])
    )
    return zipped(files), truths


def test_from_a_link_to_recovered_tables_and_their_verdicts(project):
    archive, truths = planted_archive(project)
    config = {"replications": 100, "sample_sizes": [50], "bootstrap": 199, "survey": {"draws": 20}}
    config |= {
        "cases": {"C2": None, "C3": None},
        "timing": {"sample_sizes": [50], "repetitions": 2},
    }
    with serve(archive) as server:
        snakemake(project, *PAPER_TABLES, config=config, MAMIMO_URL=server.url)
        assert len(list(project.rglob("channel_measurement*"))) == 46 + 47
        printed = " ".join(snakemake(project, config=config).split())
        assert "Table 9: The search for the sample needs more of the dataset" in printed
        assert not list(project.glob("tables/recovered*"))
        printed = " ".join(snakemake(project, config=config, MAMIMO_URL=server.url).split())
        assert server.sent < 1.1 * len(archive)
    assert "Both tables were rebuilt from the dataset." in printed
    claims = read_tidy(project / "tables/claims.csv").set_index("claim")
    for cell, truth in truths.items():
        assert read_tidy(project / f"tables/search_{cell}.csv").iloc[0, :4].tolist() == truth
        rebuilt = claims.filter(like=f"detail_{cell}", axis=0).query("basis == 'rebuilt'")
        assert len(rebuilt) >= 39 and set(rebuilt.verdict) == {"reproduced"}
        assert "n$~=~50" in (project / f"tables/complete_{cell}.tex").read_text()
    assert claims.verdict["text/realdata/independent_subcarriers"] == "reproduced"
    assert "Nothing to be done" in snakemake(project, config=config)


def test_a_detail_table_serves_as_another_cells_printed_table(project):
    np.save(project / "h.npy", source(0, total=60, antennas=3).read(range(60)))
    cell = {"source": "h.npy", "subcarrier": 1, "antennas": [2, 0], "positions": 20}
    config = {"cells": {"first": cell}, "bootstrap": 19, "survey": {"draws": 3}}
    config["cells"]["again"] = cell | {"antennas": [0, 1], "printed": "tables/detail_first.csv"}
    snakemake(project, "tables/recovered_again.csv", "figures/survey_again.pdf", config=config)
    assert read_tidy(project / "tables/search_again.csv").antennas.tolist() == ["2 0"]
