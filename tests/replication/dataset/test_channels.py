"""Copies of the dataset and users' arrays, up to the normalised sample."""

import hashlib
import tracemalloc
import zipfile
from pathlib import Path

import h5py
import numpy as np
import pytest
from scipy.io import savemat

from archives import members, npy, sample, unpacked, zipped
from mnk import DataError
from mnk.files import arrays, store
from mnk.replication.config import cells
from mnk.replication.config.cells import selections
from mnk.replication.config.sources import STANDIN_CELLS, Sources, shortfall
from mnk.replication.dataset import mamimo, standin
from mnk.replication.dataset.extract import extract, open_source
from mnk.replication.dataset.mamimo import open_local, snapshot_name
from mnk.replication.dataset.own_array import open_array
from mnk.replication.dataset.samples import Channel, normalise, subsample
from mnk.replication.dataset.standin import write_standin
from mnk.replication.dataset.sweep import share_rejected, sweep
from running import checked

ULA = "ULA_lab_LoS"
CELL = {"name": "c", "source": f"mamimo:{ULA}", "subcarrier": 2, "antennas": [3, 1], "positions": 5}
CHOSEN = [0, 5, 10, 14, 19]
ARRAY = np.stack([sample(position)[:4, :6] for position in range(20)])


def from_copy(path, cell=CELL):
    extract(open_local(path), {ULA: selections(cell)}, path.parent / "samples.npz")
    with open_source(cell, path.parent / "samples.npz") as array:
        return subsample(cell, array)


def from_array(path, **settings):
    cell = CELL | {"source": str(path), **settings}
    with open_array(cell) as array:
        return subsample(cell, array)


@pytest.fixture(params=["zip", "folder"])
def copy(request, tmp_path):
    def write(files):
        if request.param == "folder":
            return unpacked(tmp_path / "my data", files)
        (tmp_path / "my data.zip").write_bytes(zipped(files, zipfile.ZIP_DEFLATED))
        return tmp_path / "my data.zip"

    return write


@pytest.mark.parametrize("top", ["", "ultra_dense/", "Downloads/ultra dense/"])
@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
def test_copies_as_people_have_them(copy, top, dtype):
    files = members(top=top, dtype=dtype)
    files[f"__MACOSX/{top}{ULA}/samples/._channel_measurement_000099.npy"] = b"litter"
    files[f"__MACOSX/{top}{snapshot_name(ULA, 0)}"] = b"litter"
    files[f"{top}{ULA}/other/channel_measurement_000099.npy"] = b"litter"
    files[f"{top}{ULA}/samples/._channel_measurement_000000.npy"] = b"litter"
    assert (from_copy(copy(files)).coefficients[:, :, :6] == ARRAY[CHOSEN][:, [3, 1]]).all()


def test_a_scenario_on_its_own_and_a_zip64_index(tmp_path, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP_FILECOUNT_LIMIT", 3)
    files = {name.removeprefix(f"{ULA}/"): content for name, content in members(top="").items()}
    (tmp_path / f"{ULA}.zip").write_bytes(zipped(files))
    assert b"PK\x06\x06" in (tmp_path / f"{ULA}.zip").read_bytes()[-200:]
    for path in (tmp_path / f"{ULA}.zip", unpacked(tmp_path / ULA, files)):
        assert (from_copy(path).coefficients[:, :, :6] == ARRAY[CHOSEN][:, [3, 1]]).all()


@pytest.mark.parametrize(
    ("position", "content", "cause"),
    [
        (10, None, "lacks .*000010"),
        (19, None, "lacks .*000019"),
        (10, npy(sample(10))[:-9], "000010.npy is truncated"),
        (10, b"", "000010.npy is truncated"),
        (10, npy(np.array([{}])), "000010.npy is not a plain"),
        (10, npy(sample(10)[:8]), "000010.npy has shape"),
    ],
    ids=["missing", "last missing", "cut", "empty", "pickle", "shape"],
)
def test_a_faulty_sample_is_named(copy, position, content, cause):
    files = members(top="") | {snapshot_name(ULA, position): content}
    with pytest.raises(DataError, match=cause):
        from_copy(copy({name: c for name, c in files.items() if c is not None}))


def test_a_missing_sample_that_is_not_needed_shifts_nothing(copy):
    files = members(top="")
    del files[snapshot_name(ULA, 3)]
    assert normalise(from_copy(copy(files)), 2).positions == CHOSEN


@pytest.mark.slow
def test_listed_positions_and_poor_coverage(copy):
    files = members(positions=200, top="")
    files[f"{ULA}/user_positions.npy"] = npy(np.column_stack(np.divmod(np.arange(200), 10)))
    path = copy(files)
    assert normalise(from_copy(path, CELL | {"positions": [7, 3, 9]}), 2).positions == [7, 3, 9]
    assert (
        "cover the area poorly" in from_copy(path, CELL | {"positions": [*range(20)]}).cautions[-1]
    )
    tracemalloc.start()
    assert from_copy(path, CELL | {"positions": 200}).cautions == [shortfall(ULA, 200)]
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 200 * sample(0).nbytes / 3


def test_a_whole_scenario_and_snapshots_of_an_earlier_release_get_no_caution(tmp_path):
    name = snapshot_name(ULA, 0)
    header = {"positions": {ULA: 252_004}, "sha256": {name: ""}}
    for count in ({}, {"present": {ULA: 252_004}}):
        store.save(tmp_path / "s.npz", header | count, {name: sample(0)})
        with open_source(CELL, tmp_path / "s.npz") as array:
            assert not array.cautions and (array.snapshot(0) == sample(0)).all()


def test_faulty_copies(copy, tmp_path):
    with pytest.raises(DataError, match="20 positions, fewer than the 21"):
        from_copy(copy(members()), CELL | {"positions": 21})
    with pytest.raises(DataError, match="twice"):
        from_copy(copy(members() | members(top="backup/")))
    (tmp_path / "cut.zip").write_bytes(zipped(members())[:-500])
    with pytest.raises(DataError, match="not a whole zip"):
        from_copy(tmp_path / "cut.zip")


def save_v73(path, **variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in variables.items():
            file[name] = np.rec.fromarrays([array.real.T, array.imag.T], names="real,imag")


@pytest.mark.parametrize(
    ("name", "save"),
    [("h.npz", np.savez), ("h.mat", lambda path, **v: savemat(path, v)), ("h.mat", save_v73)],
)
def test_arrays_with_a_variable_and_an_axis_order(tmp_path, name, save):
    save(tmp_path / name, H=ARRAY.transpose(1, 2, 0), other=np.ones((2, 2)))
    channel = from_array(tmp_path / name, variable="H", axes=["antenna", "subcarrier", "position"])
    assert (channel.coefficients == ARRAY[CHOSEN][:, [3, 1]]).all()
    for settings, cause in [
        ({}, "holds H of .*, other of .*as in variable: H"),
        ({"variable": "other"}, r"its 2 axes.*axes: \[position, subcarrier\]"),
    ]:
        with pytest.raises(DataError, match=cause):
            from_array(tmp_path / name, **settings)
    (tmp_path / name).write_bytes((tmp_path / name).read_bytes()[:700])
    with pytest.raises(DataError, match="truncated or damaged"):
        from_array(tmp_path / name, variable="H")


@pytest.mark.parametrize(
    ("array", "settings", "cause"),
    [
        (ARRAY, {"antennas": [0, 4]}, "no antenna 4"),
        (ARRAY, {"subcarrier": 6}, "no subcarrier 6"),
        (ARRAY, {"normalise_over": 21}, "fewer than the 21"),
        (ARRAY, {"positions": [0, 20]}, "fewer than the 21"),
        (ARRAY, {"kind": "powers"}, "takes no kind"),
        (ARRAY, {"axes": ["position", "antenna", "antenna"]}, "say what each"),
        (ARRAY, {"axes": [0, "antenna", "subcarrier"]}, "say what each"),
        (ARRAY, {"axes": ["position", "antenna", 6]}, "axis 3 has no index 6"),
        (ARRAY[:, :0], {}, "no numeric array.*empty"),
        (ARRAY.astype(str), {}, "must hold numbers"),
        (ARRAY, {"source": "absent.npy"}, "there is no file"),
        (ARRAY.astype(object), {}, "never loaded"),
        (np.where(np.arange(20)[:, None, None] == 5, np.nan, ARRAY), {}, "infinite at position 5"),
        (np.log(abs(ARRAY)), {}, "decibels"),
        (ARRAY * 0, {}, "fewer than 2"),
        (ARRAY * 0 + 1, {}, "constant"),
    ],
)
def test_faulty_arrays(tmp_path, array, settings, cause):
    np.save(tmp_path / "h.npy", array)
    with pytest.raises(DataError, match=cause):
        normalise(from_array(tmp_path / "h.npy", **settings), 2)


@pytest.mark.parametrize(
    ("stored", "axes"),
    [
        (ARRAY.transpose(2, 0, 1), ["subcarrier", "position", "antenna"]),
        (ARRAY.transpose(0, 2, 1), ["position", "subcarrier", "antenna"]),
        (np.stack([0 * ARRAY, ARRAY], axis=1), ["position", 1, "antenna", "subcarrier"]),
    ],
)
def test_layouts_of_an_array(tmp_path, monkeypatch, stored, axes):
    np.save(tmp_path / "h.npy", stored)
    assert (
        from_array(tmp_path / "h.npy", axes=axes).coefficients == ARRAY[CHOSEN][:, [3, 1]]
    ).all()
    monkeypatch.setattr(arrays, "_BLOCK_VALUES", 7 * 4 * 6)
    with open_array({"name": "c", "source": tmp_path / "h.npy", "axes": axes}) as array:
        blocks = [*array.blocks()]
    assert len(blocks) == 3 and (np.concatenate(blocks) == ARRAY).all()


def test_axes_that_are_left_out_and_a_field_of_a_struct(tmp_path):
    path = tmp_path / "h.mat"
    savemat(path, {"run": {"csi": ARRAY[:, :, 2], "site": "lab", "gain": np.ones(3)}})
    for axes in (["position", "antenna"], ["position", "antenna", "subcarrier"]):
        channel = from_array(path, variable="run.csi", axes=axes, subcarrier=0)
        assert (channel.coefficients == ARRAY[CHOSEN][:, [3, 1], 2:3]).all()
    channel = from_array(path, variable="run.csi", axes=["position", "subcarrier"], antennas=[0])
    assert (channel.coefficients == ARRAY[CHOSEN][:, None, :, 2]).all()


@pytest.mark.parametrize(
    ("kind", "convert"),
    [("amplitudes", abs), ("powers", np.square), ("db", lambda a: 20 * np.log10(a))],
)
def test_each_kind_gives_the_same_amplitudes_and_only_decibels_have_a_step(tmp_path, kind, convert):
    amplitudes = 10 ** (np.round(10 * np.log10(abs(ARRAY.astype(complex)))) / 10)
    np.save(tmp_path / "h.npy", convert(amplitudes))
    channel = from_array(tmp_path / "h.npy", kind=kind, positions=20)
    np.testing.assert_allclose(channel.coefficients, amplitudes[:, [3, 1]])
    assert normalise(channel, 2).resolution == pytest.approx(2 if kind == "db" else 0)


@pytest.mark.parametrize(("fence", "outliers"), [(1.9, [0, 3]), (2.1, [3]), (3.1, [])])
def test_the_fence_is_in_interquartile_ranges_on_both_sides_of_either_antenna(fence, outliers):
    powers = np.array([[10 - 2 * 2, 10, 11, 12, 13], [10, 11, 12, 13 + 3 * 2, 13]])
    block = np.sqrt(powers.T)[:, :, None]
    sample = normalise(Channel(CELL | {"outlier_fence": fence}, 5, block, block[:0]), 0)
    assert (sample.outliers, sorted(sample.positions + outliers)) == (outliers, [0, 1, 2, 3, 4])
    np.testing.assert_allclose(sample.powers, (powers.T / powers.mean(axis=1))[sample.positions])


def test_a_channel_is_stored_whole(tmp_path):
    Channel(CELL, 20, ARRAY[:5], ARRAY, ["mind this"]).save(tmp_path / "c.npz")
    cell, total, coefficients, wider, cautions = Channel.load(tmp_path / "c.npz")
    assert (cell, total, cautions) == (CELL, 20, ["mind this"])
    assert np.array_equal(coefficients, ARRAY[:5]) and np.array_equal(wider, ARRAY)


def test_the_limit_on_a_cell_counts_its_wider_set_antennas_and_subcarriers(monkeypatch):
    monkeypatch.setattr(cells, "MAX_CELL_VALUES", (5 + 10) * 2 * 6)
    cells.check_cell(CELL | {"normalise_over": 10}, ARRAY.shape)
    with pytest.raises(DataError, match="too large"):
        cells.check_cell(CELL | {"normalise_over": 11}, ARRAY.shape)


def test_a_colon_in_a_path_names_no_archive():
    assert cells.archive_of({"source": "run:3/h.npy"}) == ("", "")


def test_members_that_are_no_snapshots(copy, monkeypatch):
    files = members(positions=5, top="")
    for array in (abs(sample(0)), sample(0)[0]):
        with pytest.raises(DataError, match="must hold complex antennas × subcarriers"):
            from_copy(copy(files | {snapshot_name(ULA, 2): npy(array)}))
    with pytest.raises(DataError, match=r"000000\.npy has shape"):
        from_copy(copy(files | {snapshot_name(ULA, 0): npy(sample(0)[:8])}))
    no_coordinates = files | {f"{ULA}/user_positions.npy": npy(np.zeros(5))}
    assert from_copy(copy(no_coordinates)).cautions == [shortfall(ULA, 5)]
    if (path := copy(files)).is_file():
        monkeypatch.setattr(mamimo, "_LARGEST_SNAPSHOT", 1000)
        with pytest.raises(DataError, match="too large to be one position"):
            from_copy(path)


@pytest.mark.parametrize("have", ["MAMIMO_URL", "copy.zip", "d/manifest.json", "d/archive.zip"])
def test_each_way_of_having_the_dataset(tmp_path, monkeypatch, have):
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("MAMIMO_URL", " ")
    sources = Sources(checked(mamimo="~/copy.zip"), tmp_path / "d")
    assert not sources.has_dataset
    if have == "MAMIMO_URL":
        monkeypatch.setenv(have, "a link")
    else:
        unpacked(tmp_path, {have: b""})
    assert sources.has_dataset
    assert sources.local_copy == (str(tmp_path / have) if have == "copy.zip" else "")


def test_which_cells_can_be_built_and_what_they_want():
    wider = {"source": CELL["source"], "subcarrier": 0, "antennas": [0], "positions": 3}
    sources = Sources(checked(cells={"z": wider | {"normalise_over": 21}}), Path("download"))
    assert sources.wanted("mamimo")[ULA] == [{"positions": n} for n in (21, 3, 47)]
    assert sources.buildable([]) == [*STANDIN_CELLS]
    assert set(sources.buildable([ULA])) == {"z", "ULAlabLoS_sc59", *STANDIN_CELLS}
    assert set(sources.buildable([ULA, "URA_lab_nLoS"])) == {"z", *sources.searched}
    (said,) = sources.status({ULA: 60, "URA_lab_nLoS": 252_004})["shortfalls"]
    assert f"60 of the 252,004 snapshots of {ULA}" in said


def test_a_folder_is_known_by_the_files_that_it_has(tmp_path):
    sources = Sources(checked(mamimo=str(tmp_path)), Path("download"))
    seen = {sources.local_checksum()}
    for name in (
        "notes.txt",
        snapshot_name(ULA, 0),
        snapshot_name(ULA, 1),
        f"{ULA}/user_positions.npy",
    ):
        unpacked(tmp_path, {name: b""})
        seen.add(sources.local_checksum())
    assert len(seen) == 4


def test_normalising_zeros_outliers_and_the_wider_set(tmp_path):
    array = ARRAY.astype(complex)
    array[5, 3, 2], array[14, 1, 2] = 0, 50
    np.save(tmp_path / "h.npy", array)
    power = abs(array[:, [3, 1], 2]) ** 2
    plain = normalise(from_array(tmp_path / "h.npy"), 2)
    assert (plain.positions, plain.zeros, plain.outliers) == ([0, 10, 14, 19], [5], [])
    kept = power[plain.positions]
    np.testing.assert_allclose(plain.y, np.sqrt((kept / kept.mean(axis=0)).cumsum(axis=1)))
    wide = normalise(from_array(tmp_path / "h.npy", normalise_over=20), 2)
    np.testing.assert_allclose(wide.powers, kept / np.delete(power, 5, axis=0).mean(axis=0))
    fenced = normalise(from_array(tmp_path / "h.npy", positions=20, outlier_fence=10), 2)
    assert fenced.outliers == [14]
    assert fenced.powers[:, 1].mean() < 0.1  # normalised first, with the outlier in the mean


def test_sweep_keeps_an_empty_subcarrier_and_sees_correlation():
    block = ARRAY[:, :2, :3].astype(complex)
    block[:, :, 0], block[:, 1, 1] = 0, 2 * block[:, 0, 1]
    swept = sweep(Channel(CELL | {"positions": 20}, 20, block, block[:0]), 99, 0)
    assert "fewer than 2" in swept.note[0]
    assert swept.correlation[1] == pytest.approx(1)
    assert swept.CD_p[1] <= 0.05
    assert swept.m2_lower[2] < swept.m2[2] < swept.m2_upper[2]
    assert {(row["subcarriers"], row["tested"]) for row in share_rejected(swept)} == {(3, 2)}


def test_the_stand_in_follows_the_seed_alone(tmp_path, monkeypatch):
    def written(seed):
        write_standin(tmp_path / "s.zip", seed)
        return (tmp_path / "s.zip").read_bytes()

    monkeypatch.setattr(standin, "_POSITIONS", 1)
    assert written(1) == written(1) != written(2)


def test_the_manifest_has_the_hash_of_each_snapshot_taken(copy, tmp_path):
    files = members(positions=3, top="")
    manifest = extract(open_local(copy(files)), {ULA: [{"positions": 2}]}, tmp_path / "s.npz")
    names = [snapshot_name(ULA, position) for position in (0, 2)]
    assert manifest["sha256"] == {name: hashlib.sha256(files[name]).hexdigest() for name in names}
    other = CELL | {"source": "mamimo:other"}
    with pytest.raises(DataError, match="no scenario other"):
        open_source(other, tmp_path / "s.npz").__enter__()


def test_a_position_left_out_for_a_zero_does_not_shift_the_outliers():
    block = np.sqrt([0, 1, 2, 1, 2, 90, 1, 2])[:, None, None]
    cell = CELL | {"positions": [*range(10, 18)], "outlier_fence": 3}
    sample = normalise(Channel(cell, 20, block * 1e200, block[:0]), 0)
    assert (sample.zeros, sample.outliers, sample.positions[-1]) == ([10], [15], 17)
    assert sample.powers[0] == pytest.approx(7 / 99)
