"""Arrays as they come: what is read, what is said of it, and whether the advice works."""

import re
import shlex
from pathlib import Path

import h5py
import numpy as np
import pytest
import yaml
from scipy import sparse, stats
from scipy.io import savemat

import mnk
from mnk.cli.arguments import command_parser
from mnk.replication.dataset.cell_warnings import cell_warnings
from mnk.replication.dataset.own_array import open_array
from mnk.replication.dataset.samples import normalise, subsample
from running import REPOSITORY, checked

INPUTS = REPOSITORY / "tests/inputs"
PARTS = np.load(INPUTS / "csi_iq_last_axis.npy")
CSI = PARTS[..., 0] + 1j * PARTS[..., 1]  # 120 positions, 2 antennas and 4 subcarriers
M = pytest.approx([0.9247, 1.6987], abs=1e-4)  # on subcarrier 0
POWERS = np.random.default_rng(0).gamma(2, size=(60, 1))


def shape_by_scipy(powers):
    return pytest.approx([stats.gamma.fit(np.ravel(powers), floc=0)[0]], rel=1e-5)


def refusal(fit, arguments):
    with pytest.raises(SystemExit) as ended:
        fit(arguments)
    return ended.value.code


def suggestions(message):
    return re.findall(r"(?:as in|use|or) (--.*?)(?= for |[;.] |$)", message)


@pytest.mark.parametrize(
    ("arguments", "n", "m"),
    [
        ("csi_iq_last_axis.npy --iq --subcarrier 0", 120, M),
        ("csi_plain.h5 --subcarrier 0", 120, M),
        ("roi_envelope.npy --axes position,position", 1200, pytest.approx([0.8701], abs=1e-4)),
        ("octave_default.mat --kind powers", 60, pytest.approx([2.332], abs=1e-3)),
    ],
)
def test_right_fits(fit, arguments, n, m):
    result = fit(arguments)
    assert (result["n"], result["m"], result["warnings"]) == (n, m, [])


@pytest.mark.parametrize(
    ("arguments", "m"),
    [
        ("a_variable_each.nc --kind powers --variable power_a,power_b", [1.1389, 2.3841]),
        ("a_variable_each.nc --kind powers --variable power_b --variable power_a", [1.0666]),
        ("a_variable_each.nc --variable h_real,h_imag --iq", [1.0666]),
        ("valid_range.nc --kind db", [1.0666]),
        ("appended.mat --kind powers", [1.1389, 2.3841]),
        ("appended.mat --kind powers --variable p", [1.1389, 2.3841]),
    ],
)
def test_formats_are_read_by_their_own_rules(fit, arguments, m):
    assert fit(arguments)["m"] == pytest.approx(m, abs=1e-4)


def test_packed_complex_records(fit):
    result = fit("packed_complex.h5 --axes position,antenna --drop-bad-rows")
    assert result["n_dropped"] == 3
    assert [*result["m"], result["omega"]] == pytest.approx([1.1317, 2.3598, 3.2795], abs=1e-4)


@pytest.mark.parametrize(
    ("variables", "flags"),
    [
        ([CSI[:, 0, 0], CSI[:, 1:, 0]], ""),
        ([*PARTS[:, 0, 0].T, *PARTS[:, 1, 0].T], "--iq"),
        ([CSI[:, 0], CSI[:, 1]], "--axes position,subcarrier --subcarrier 0"),
        ([CSI.real, CSI.imag], "--iq --subcarrier 0"),
    ],
)
def test_a_variable_for_each_antenna_or_part(fit, variables, flags):
    named = {f"v{j}": values for j, values in enumerate(variables)}
    savemat("a.mat", dict(reversed(named.items())) | {"other": POWERS})
    assert fit(f"a.mat --variable {','.join(named)} {flags}")["m"] == M


def test_lists_of_variables(fit):
    h = CSI[:, 0, 0]
    np.savez("a.npz", **{"a,b": POWERS, "a": abs(h), "b": abs(h[::-1]), "h": h, "p": POWERS})
    assert fit("a.npz --kind powers --variable a,b")["m"] == shape_by_scipy(POWERS)
    for names, cause in [
        ("a,p", "one shape"),
        ("a,h", "all real"),
        ("a,a", "twice"),
        ("a,z", "no z"),
    ]:
        assert cause in refusal(fit, f"a.npz --variable {names}")
    found = cell("a.npz", variable="b,a", axes=["position"], **ALL)[0]
    assert found[:, :, 0] == pytest.approx(abs(np.column_stack([h[::-1], h])))


def test_netcdf(fit):
    powers = np.frombuffer(Path("classic.nc").read_bytes()[-1600:], ">f8").reshape(100, 2)
    assert fit("classic.nc --kind powers")["m"] == pytest.approx(mnk.fit(powers, kind="powers").m)
    assert "row 4 has a missing" in refusal(fit, "packed_netcdf4.nc --kind db")
    result = fit("packed_netcdf4.nc --kind db --drop-bad-rows")
    assert (result["n"], result["dropped_lines"]) == (39, [4])
    assert "the scale 0.01 and the offset -70" in result["notes"]
    assert "passed over time of shape (40,)" in result["notes"]


def test_the_notes_say_what_was_read(fit):
    savemat("a.mat", {"run": {"csi": PARTS[None], "site": "lab"}, "rate": 5})
    flags = "--iq --axes 0,position,antenna,subcarrier --subcarrier 3 --antennas 1 --skip 20"
    result = fit(f"a.mat {flags}")
    assert result["m"] == shape_by_scipy(abs(CSI[20:, 1, 3]) ** 2)
    assert result["notes"].replace("mnk: a.mat: ", "").splitlines() == [
        "read run.csi of size 1×120×2×4×2",
        "passed over run.site (text), rate of size 1×1",
        "took its axes for fixed at 0, position, antenna, subcarrier, real and imaginary parts",
        "used positions 20 to 119; antenna 1 of its 2; subcarrier 3 of its 4",
    ]


@pytest.mark.parametrize("command", ["fit", "gof --resamples 19", "outage"])
def test_a_cell_array_beside_a_time_vector(fit, command):
    name, _, flags = command.partition(" ")
    warning = fit(f"cell_beside_time.mat {flags}", name)["warnings"][0]
    assert "t was taken for the data, but the file also holds C (a cell array)" in warning


@pytest.mark.parametrize(
    ("other", "what"),
    [
        (np.array([(POWERS,), (POWERS,)], [("power", object)]), "a struct array"),
        (sparse.csc_array(POWERS), "a sparse matrix"),
        ({"inner": np.array([POWERS, "x"], object)}, "a cell array"),
        ("1.0", None),
        (np.array(["2026-01-01", "2026-01-02"], object), None),
        (np.array(["north", "south"], object), None),
        (np.empty((0, 0)), None),
    ],
)
def test_only_what_could_be_the_data_is_warned_of(fit, other, what):
    savemat("a.mat", {"p": POWERS, "other": other})
    result = fit("a.mat --kind powers")
    assert (result["m"], len(result["warnings"])) == (shape_by_scipy(POWERS), bool(what))
    assert all(f"({what})" in warning for warning in result["warnings"])
    named = fit("a.mat --kind powers --variable p")
    assert named["warnings"] == [] and "passed over other" in named["notes"]
    keys = {"kind": "powers", "axes": ["position", 0]}
    assert cell("a.mat", **keys)[1] == result["warnings"]
    assert cell("a.mat", variable="p", **keys)[1] == []


def test_pickled_objects_are_warned_of(fit):
    np.savez("a.npz", p=POWERS, runs=np.array([POWERS, None], object))
    assert "also holds runs (Python objects" in fit("a.npz --kind powers")["warnings"][0]
    np.savez("b.npz", p=POWERS, csi=CSI.astype(str))
    assert "passed over csi (text)" in fit("b.npz --kind powers")["notes"]


def test_two_variables_in_octaves_text(fit):
    message = refusal(fit, "octave_two_variables.txt --kind powers")
    assert "y1 of size 60×1, y2 of size 60×1" in message
    result = fit(f"octave_two_variables.txt --kind powers {suggestions(message)[0]}")
    assert result["m"] == shape_by_scipy(np.loadtxt("octave_two_variables.txt")[:60])


def test_a_vector_of_times_is_not_suggested(fit):
    savemat("a.mat", {"t": np.arange(1.0, 99), "p": POWERS})
    (flags,) = suggestions(refusal(fit, "a.mat"))
    assert fit(f"a.mat --kind powers {flags}")["m"] == shape_by_scipy(POWERS)
    savemat("h.mat", {"noise": POWERS, "h": CSI[:60, :1, 0]})
    assert suggestions(refusal(fit, "h.mat")) == ["--variable h"]
    savemat("b.mat", {"t": np.arange(9), "f": np.arange(9), "p": sparse.csc_array(POWERS)})
    assert "if the data is in p, save it" in refusal(fit, "b.mat")


@pytest.mark.parametrize("name", ["rx power", "it's", "-1", "a: #b", "1e3"])
def test_a_suggested_name_can_be_typed(fit, name):
    np.savez("a.npz", **{name: POWERS, "other": POWERS[:9]})
    flags = shlex.split(refusal(fit, "a.npz").partition("as in ")[2])
    assert command_parser().parse_args(["fit", "a.npz", *flags]).variable == name
    with pytest.raises(mnk.DataError) as error:
        cell("a.npz", axes=["position", 0])
    keys = yaml.safe_load(str(error.value).partition("as in ")[2])
    assert cell("a.npz", axes=["position", 0], **keys)[0].size == 60


@pytest.mark.parametrize(
    ("array", "flags"),
    [
        (PARTS, ""),
        (PARTS, "--iq"),
        (PARTS, "--subcarrier 0"),
        (PARTS, "--axes position,antenna,subcarrier,0 --subcarrier 0"),
        (PARTS[:, :, 0], ""),
        (PARTS[:, :, 0], "--iq"),
        (PARTS[:, :, 0], "--subcarrier 0"),
        (PARTS[:, :, 0], "--axes position,antenna,subcarrier"),
        (PARTS[:, :, 0], "--subcarrier 1"),
        (PARTS.transpose(2, 1, 0, 3), ""),
        (CSI, ""),
        (CSI, "--axes position,antenna,subcarrier"),
        (CSI[:, :, 0], ""),
        (CSI[:, :, 0], "--antennas 0,1"),
        (CSI[:, :, 0], "--axes position,antenna --subcarrier 2"),
        (abs(CSI).transpose(0, 2, 1), "--kind amplitudes"),
    ],
)
@pytest.mark.parametrize("suffix", ["h5", "mat"])
def test_the_first_suggestion_gives_the_right_fit(fit, array, flags, suffix):
    savemat("a.mat", {"csi": array})
    with h5py.File("a.h5", "w") as file:
        file["csi"] = array
    first = suggestions(refusal(fit, f"a.{suffix} {flags}"))[0]
    assert fit(f"a.{suffix} {flags} {first}")["m"] == M


def test_the_other_suggestions(fit):
    np.save("subcarriers.npy", CSI[:, 0])
    second = suggestions(refusal(fit, "subcarriers.npy --subcarrier 2"))[1]
    result = fit(f"subcarriers.npy --subcarrier 2 {second}")
    assert result["m"] == shape_by_scipy(abs(CSI[:, 0, 2]) ** 2)
    np.save("db.npy", 20 * np.log10(abs(CSI[:, :, :2])))
    last = suggestions(refusal(fit, "db.npy --subcarrier 0"))[-1]
    assert fit(f"db.npy --subcarrier 0 {last}")["m"] == M


def test_a_marker_of_gaps_is_not_taken_for_a_sign_of_parts(fit):
    powers = np.hstack([POWERS, POWERS[::-1]])
    powers[:20] = -1
    np.save("a.npy", powers)
    assert fit("a.npy --axes position,antenna --kind powers --missing=-1")["n"] == 40


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("csi_plain.h5 --iq --subcarrier 0", "is complex already"),
        ("roi_envelope.npy --iq --axes position", "has no last axis of length 2"),
        ("csi_plain.h5 --subcarrier 0 --skip 120", "passes the last of its 120 positions"),
    ],
)
def test_refusals(fit, arguments, cause):
    assert cause in refusal(fit, arguments)


def cell(source, **keys):
    """The coefficients of a cell, and its warnings."""
    own = {"name": "c", "source": str(source), "positions": 60, "subcarrier": 0, "antennas": [0]}
    own |= keys
    with open_array(own) as array:
        channel = subsample(own, array)
    return channel.coefficients, cell_warnings(channel, normalise(channel, own["subcarrier"]))


ALL = {"subcarrier": 0, "antennas": [0, 1], "positions": 120}


def test_containers_in_cells():
    assert cell(INPUTS / "csi_plain.h5", **ALL)[0] == pytest.approx(CSI)
    own = {"source": str(INPUTS / "csi_iq_last_axis.npy"), "iq": "true", **ALL}
    assert cell(**checked(cells={"c": own})["cells"]["c"])[0] == pytest.approx(CSI)
    keys = {"variable": "y2", "axes": ["position", 0]}
    found = cell(INPUTS / "octave_two_variables.txt", **keys)[0].ravel()
    assert found == pytest.approx(np.loadtxt(INPUTS / "octave_two_variables.txt")[60:])
    with pytest.raises(mnk.DataError, match="is not a NumPy, MATLAB, Octave, HDF5 or netCDF file"):
        cell(INPUTS / "rssi_dbm.csv", **ALL)


@pytest.mark.parametrize("array", [PARTS, PARTS[:, :, 0], CSI[:, :, 0]])
def test_a_cells_first_suggestion_gives_its_coefficients(tmp_path, array):
    np.save(tmp_path / "a.npy", array)
    with pytest.raises(mnk.DataError) as error:
        cell(tmp_path / "a.npy", **ALL)
    keys = yaml.safe_load(f"{{{re.search(r'(iq|axes): .*?]', str(error.value))[0]}}}")
    assert cell(tmp_path / "a.npy", **ALL, **keys)[0][:, :, 0] == pytest.approx(CSI[:, :, 0])


def test_pooled_positions_keep_their_order(fit, monkeypatch):
    np.save("grid.npy", CSI.reshape(5, 6, 4, 2, 4).transpose(0, 3, 1, 4, 2))
    axes = ["position", "antenna", "position", "subcarrier", "position"]
    assert cell("grid.npy", axes=axes, **ALL)[0] == pytest.approx(CSI)
    monkeypatch.setattr("mnk.files.arrays._BLOCK_VALUES", 2 * 24 * 8)
    result = fit(f"grid.npy --axes {','.join(axes)} --subcarrier 1 --antennas 1 --skip 7")
    assert result["m"] == shape_by_scipy(abs(CSI[7:, 1, 1]) ** 2)
    assert "pooled the positions" in result["notes"]
