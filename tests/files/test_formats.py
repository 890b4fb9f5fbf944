"""Each format of array files gives what its writer was given, or names what it cannot read."""

import io
import sys

import h5py
import numpy as np
import pytest
from scipy import sparse
from scipy.io import netcdf_file, savemat

from mnk import DataError
from mnk.files.array_files import find_loader, open_variables
from running import REPOSITORY

INPUTS = REPOSITORY / "tests/inputs"
COUNT = np.arange(1, 25).reshape((2, 3, 4), order="F")  # Octave's reshape(1:24, 2, 3, 4)
PLAIN = COUNT[:, :, 0] / 4
WAVES = COUNT - 0.5j * COUNT


def read(source, name=None):
    with open_variables(source, "it", name) as choice:
        return choice.variables[0].whole()


def assert_same(found, expected):
    assert found.shape == np.shape(expected)
    np.testing.assert_allclose(found, expected, rtol=1e-12)


@pytest.mark.parametrize("suffix", ["txt", "h5", "mat"])
def test_what_octave_saved(suffix):
    path = INPUTS / f"octave_types.{suffix}"
    numbers = {
        "cube": COUNT / 4,
        "waves": WAVES,
        "counts": COUNT[:, :, 0],
        "gaps": [[1, np.nan, np.nan, np.inf]],
        **dict.fromkeys(["plain", "run.rx.power", "shared", "last"], PLAIN),
    }
    for name, expected in numbers.items():
        assert_same(read(path, name), expected)
    for name, what, could_be_data in [
        ("cells", "a cell array", True),
        ("run.trials", "a cell array", True),
        ("labels", "a cell array", False),
        ("runs", "a struct array", True),
        ("thin", "a sparse matrix", True),
        ("none", "empty", False),
        ("none3", "empty", False),
        ("note", "text", False),
    ]:
        with pytest.raises(
            DataError, match=rf"holds {name} \({what}\), which is not read"
        ) as error:
            read(path, name)
        assert ("save it as a plain numeric array" in str(error.value)) == could_be_data


def test_nothing_inside_octaves_cells_strings_or_functions_passes_for_a_variable():
    with open_variables(INPUTS / "octave_types.txt", "it", "last") as choice:
        names = " ".join(entry.name for entry in choice.passed_over)
    assert names == (
        "cube waves counts narrow plain gaps span gain turn run.rx.power run.site run.trials note"
        " rows2 cells runs thin none none3 flags labels unit f shared"
    )


def test_octaves_text_with_other_line_ends_and_cut_short():
    content = (INPUTS / "octave_types.txt").read_bytes()
    start = content[: content.index(b"# name: plain")]
    for form in (start, start.replace(b"\n", b"\r\n"), start.partition(b"\n")[2]):
        assert_same(read(form, "narrow"), WAVES[:, :, 0])
        assert_same(read(form, "waves"), WAVES)
    with pytest.raises(DataError, match=r"truncated or damaged \(cube has \d+ of its 24 numbers"):
        read(content[:100])


@pytest.mark.parametrize("content", [b"# name: roof\n# type: dipole\n1,2\n", b"1 2\n3 4\n"])
def test_a_table_is_not_taken_for_an_array_file(tmp_path, content):
    (tmp_path / "ascii.mat").write_bytes(content)
    assert find_loader(tmp_path / "ascii.mat", "it") is None


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"CDF\x05" + bytes(99), "netCDF's format CDF-5; convert it with: nccopy"),
        (b"Octave-1-L" + bytes(99), "Octave's binary format; .* save -v7"),
    ],
    ids=["cdf5", "binary"],
)
def test_formats_that_are_only_named(tmp_path, content, words):
    (tmp_path / "x.mat").write_bytes(content)
    with pytest.raises(DataError, match=words):
        read(tmp_path / "x.mat")


@pytest.mark.parametrize("userblock", [0, 512, 2048])
def test_plain_hdf5_keeps_its_order(tmp_path, userblock):
    with h5py.File(tmp_path / "x.h5", "w", userblock_size=userblock) as file:
        file["run/csi"], file["run/site"], file["run/rate"] = WAVES, "lab", 5.0
        file["run/loop"], file["lost"] = h5py.SoftLink("/run"), h5py.SoftLink("/nowhere")
    for name in (None, "run.csi", "/run/csi"):
        assert_same(read(tmp_path / "x.h5", name), WAVES)


def hdf5(**datasets):
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        file.update(datasets)
    return buffer.getvalue()


@pytest.mark.parametrize("names", ["r,i", "re,im", "Real,Imag", "real,imaginary", "I,Q"])
@pytest.mark.parametrize("part", ["i2", ">f4"])
def test_complex_records(names, part):
    real, imaginary = names.split(",")
    for order in ([real, imaginary], [imaginary, real]):
        records = np.empty(COUNT.shape, [(name, part) for name in order])
        records[real], records[imaginary] = 2 * COUNT, -COUNT
        assert_same(read(hdf5(csi=records)), 2 * WAVES)


def test_elements_that_are_arrays():
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        file.create_dataset("x", (2, 3), np.dtype(("f8", 4)))[...] = COUNT
    with open_variables(buffer.getvalue(), "it", None) as choice:
        assert_same(choice.variables[0].take((slice(None), 1, slice(2))), COUNT[:, 1, :2])


@pytest.mark.parametrize(
    ("other", "what"),
    [
        (h5py.ExternalLink("other.h5", "x"), "a link to another file"),
        (np.zeros(9, [("site", "S3"), ("rssi", "f4")]), "records that are not all numbers"),
        (np.array([np.ones(2), np.ones(3)], h5py.vlen_dtype("f8")), "lists or references"),
    ],
)
def test_hdf5_that_is_only_named(other, what):
    with open_variables(hdf5(t=PLAIN, csi=other), "it", None) as choice:
        assert f"also holds csi ({what})" in choice.doubts[0].words()


def test_hdf5_without_its_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "h5py", None)
    with pytest.raises(DataError, match="pip install h5py"):
        read(INPUTS / "csi_plain.h5")


def matlab_v73(path):
    """In the layout that the documentation of hdf5storage gives."""
    with h5py.File(path, "w", userblock_size=512) as file:

        def add(name, values, matlab_class, **attributes):
            item = (
                file.create_group(name)
                if values is None
                else file.create_dataset(name, data=values)
            )
            item.attrs.update({"MATLAB_class": np.bytes_(matlab_class), **attributes})
            return item

        add("plain", PLAIN.T, "double")
        references = np.array([[add("#refs#/b", PLAIN.T, "double").ref]] * 2, h5py.ref_dtype)
        add("cells", references, "cell")
        add("runs", None, "struct")["power"] = references
        add("typed", np.uint16([list(b"-71"), list(b"-68")]).T, "char")
        add("none", np.uint64([0, 3]), "double", MATLAB_empty=np.uint8(1))
        add("log", np.ones((1, 6), "u4"), "table", MATLAB_object_decode=3)
        thin = sparse.csc_array(PLAIN)
        parts = {"data": thin.data, "ir": thin.indices, "jc": thin.indptr}
        add("thin", None, "double", MATLAB_sparse=np.uint64(2)).update(parts)
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file")


def test_matlab_v73(tmp_path):
    matlab_v73(tmp_path / "x.mat")
    content = (tmp_path / "x.mat").read_bytes()
    assert_same(read(content), PLAIN)
    with open_variables(content, "it", None) as choice:
        assert {str(entry): entry.could_be_data for entry in choice.passed_over} == {
            "cells (a cell array)": True,
            "log (an object of class table)": True,
            "none (empty)": False,
            "runs (a struct array)": True,
            "thin (a sparse matrix)": True,
            "typed (text)": False,
        }
    with pytest.raises(DataError, match=r"and no thin\.data; choose one, as in variable=.plain"):
        read(content, "thin.data")


@pytest.mark.parametrize("version", ["4", "5"])
@pytest.mark.parametrize(
    ("value", "what"), [(sparse.csc_array(PLAIN), "a sparse matrix"), (np.ones((0, 3)), "empty")]
)
def test_matlab_files_with_nothing_to_read(tmp_path, version, value, what):
    savemat(tmp_path / "x.mat", {"x": value}, format=version)
    with pytest.raises(DataError, match=rf"holds no numeric array, only x \({what}\)"):
        read(tmp_path / "x.mat")


def test_objects_do_not_hide_each_other():
    content = (INPUTS / "with_string_object.mat").read_bytes()
    table = content[128:].replace(b"string", b"Signal").replace(b"note", b"data")
    with open_variables(content[:128] + table + content[128:], "it", "H") as choice:
        assert {str(entry) for entry in choice.passed_over} >= {
            "data (an object of class Signal)",
            "note (an object of class string)",
        }


@pytest.mark.parametrize("name", ["packed_netcdf4.nc", "packed_64bit.nc"])
def test_what_netcdf_packed(name):
    """Each has rssi(time, antenna) in steps of 0.01 from -70, and the coordinate time."""
    expected = 10 * np.log10(np.random.default_rng(0).gamma(2, 0.5, (40, 2))) - 70
    expected[3, 1] = np.nan
    assert_same(read(INPUTS / name), expected.round(2))
    assert_same(read(INPUTS / name, "time"), np.arange(40))


NAN = np.nan


@pytest.mark.parametrize("container", ["classic", "hdf5"])
@pytest.mark.parametrize(
    ("stored", "attributes", "expected"),
    [
        (np.float32([1, 9.969209968386869e36, 3]), {}, [1, NAN, 3]),
        (np.int16([1, -32767, 3]), {}, [1, NAN, 3]),
        (np.int8([1, -127, 3]), {}, [1, -127, 3]),
        (np.int16([1, -32767, 3]), {"_FillValue": np.int16(3)}, [1, -32767, NAN]),
        (np.int16([1, 2, 3]), {"missing_value": np.int16([1, 3])}, [NAN, 2, NAN]),
        (np.float32([1, -99.9, 3]), {"missing_value": np.float64(-99.9)}, [1, NAN, 3]),
        (np.int16([1, 2, 3]), {"valid_range": np.int16([2, 2]), "add_offset": 5}, [NAN, 7, NAN]),
        (np.int16([1, 2, 3]), {"valid_min": 2, "scale_factor": np.float32(0.1)}, [NAN, 0.2, 0.3]),
        (np.int16([1, 2, 3]), {"valid_max": 2}, [1, 2, NAN]),
        (np.int16([1, 3, 4]), {"valid_max": np.float64(0.3), "scale_factor": 0.1}, [0.1, 0.3, NAN]),
        (np.int8([1, 2, 3]), {"valid_min": np.int32(7), "add_offset": np.int32(5)}, [NAN, 7, 8]),
        (np.float32([1, 2, 3]), {"valid_max": np.float32(2), "add_offset": 5.0}, [6, 7, NAN]),
        (np.int8([1, -2, -1]), {"_Unsigned": "true", "_FillValue": np.int8(-1)}, [1, 254, NAN]),
    ],
)
def test_netcdf_attributes(tmp_path, container, stored, attributes, expected):
    if container == "hdf5":
        with h5py.File(tmp_path / "x", "w") as file:
            file.attrs["_NCProperties"] = "version=2"
            file.create_dataset("x", data=stored).attrs.update(attributes)
    else:
        with netcdf_file(tmp_path / "x", "w") as file:
            file.createDimension("packet", 3)
            variable = file.createVariable("x", stored.dtype, ["packet"])
            variable[:] = stored
            for name, value in attributes.items():
                setattr(variable, name, value)
    assert_same(read(tmp_path / "x"), expected)


def test_an_attribute_may_have_any_name():
    """SciPy cannot write these names either, so they are put in afterwards."""
    names = ["mode", "data", "variables", "dimensions", "fp", "close", "_attributes"]
    with netcdf_file(buffer := io.BytesIO(), "w") as file:
        file.createDimension("packet", 3)
        variable = file.createVariable("x", "f8", ["packet"])
        variable[:], variable.add_offset = [1, 2, 3], 1
        for name in names:
            setattr(file, name.upper(), "w")
            setattr(variable, name.upper(), "w")
        file.flush()
        content = buffer.getvalue()
    for name in names:
        content = content.replace(name.upper().encode(), name.encode())
    assert_same(read(content), [2, 3, 4])


RECORD = np.dtype([("re", "i2"), ("im", "i2")])


@pytest.mark.parametrize("dtype", [RECORD, [("r", "f4"), ("i", "f4")]])
@pytest.mark.parametrize(
    ("attributes", "expected"),
    [
        ({"scale_factor": 0.5, "add_offset": 1}, [1 + 1j, 1 + 2j, 5.5 + 2j, 5.5 + 5.5j]),
        ({"missing_value": 9}, [0, 2j, NAN, NAN]),
        ({"missing_value": 0}, [NAN, 2j, 9 + 2j, 9 + 9j]),
        ({"_FillValue": np.array((9, 2), RECORD)}, [0, 2j, NAN, 9 + 9j]),
        ({"valid_range": [1, 9]}, [NAN, NAN, 9 + 2j, 9 + 9j]),
    ],
)
def test_attributes_of_complex_records(dtype, attributes, expected):
    records = np.array([(0, 0), (0, 2), (9, 2), (9, 9)], dtype)
    with h5py.File(buffer := io.BytesIO(), "w") as file:
        file.create_dataset("h", data=records).attrs.update(attributes)
    assert_same(read(buffer.getvalue()), expected)


def test_of_a_variable_that_was_saved_twice_the_last_counts():
    def saved(**variables):
        savemat(buffer := io.BytesIO(), variables)
        return buffer.getvalue()

    content = saved(run={"old": PLAIN, "p": PLAIN}) + saved(run={"p": WAVES})[128:]
    assert_same(read(content), WAVES)
    octave = "# name: p\n# type: matrix\n# rows: 1\n# columns: 2\n {} 2\n\n"
    assert_same(read((octave.format(1) + octave.format(7)).encode()), [[7, 2]])


@pytest.mark.parametrize("name", ["classic.nc", "csi_plain.h5", "cell_beside_time.mat"])
@pytest.mark.parametrize("kept", [20, 200, -9])
def test_files_that_are_cut_short(name, kept):
    with pytest.raises(DataError, match="truncated or damaged"):
        read((INPUTS / name).read_bytes()[:kept])
