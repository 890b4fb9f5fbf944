"""What radios record, from the command line and as cells. The files are synthetic."""

from contextlib import nullcontext
from pathlib import Path
from unittest.mock import Mock

import h5py
import numpy as np
import pandas as pd
import pytest
from scipy.io import savemat
from scipy.signal import lfilter

import mnk
from mnk.radio.printing import outage_rows
from mnk.replication.dataset.cell_outage import cell_outage
from mnk.replication.dataset.cell_warnings import cell_warnings
from mnk.replication.dataset.detail import bootstrap_tests, six_fits
from mnk.replication.dataset.own_array import open_array
from mnk.replication.dataset.samples import normalise, subsample
from running import REPOSITORY

INPUTS = REPOSITORY / "tests/inputs"
CSI = np.random.default_rng(0).normal(size=(30, 2, 3, 2)) @ [1, 1j]


@pytest.mark.parametrize(
    ("arguments", "m"),
    [
        ("rssi_dbm.csv --kind db", [2.0992, 4.1937]),
        ("steady_link_dbm.csv --kind db", [10.837]),
        ("rssi_positive_db.csv --kind db", [2.0992, 4.1937]),
        ("snr_and_rssi.csv --columns rssi --kind db", [2.0205]),
    ],
)
def test_whole_decibels_against_the_censored_mle(fit, arguments, m):
    result = fit(f"{arguments} --resamples 199", "gof")
    assert (result["m"], result["resolution"], result["warnings"]) == (
        pytest.approx(m, rel=0.005),
        1,
        [],
    )
    assert min(result["pvalue"].values()) > 0.01


@pytest.mark.parametrize(
    ("arguments", "m"),
    [
        ("amplitude_in_db.csv --kind db", [2.1096, 4.2369]),
        ("unequal_gain.csv --kind powers --normalise", [4.0329, 8.0661]),
        ("xy_and_powers.csv --columns p1,p2 --kind powers", [2.0137, 3.9713]),
        ("log_with_bracket_list.csv --columns power_mw --kind powers", [5.4124]),
        ("powers.mat --kind powers", [2.1096, 4.2369]),
        ("powers.npz --kind powers", [2.1096, 4.2369]),
        ("csi_4d_one_tx.npy --axes position,subcarrier,antenna,0 --subcarrier 1", [0.9878, 1.9268]),
        ("csi_2d.mat --axes position,subcarrier --subcarrier 1", [1.0316]),
        ("csi_2d.mat --axes position,1,antenna,0 --kind powers", [1.0316]),
        ("csi_7d.npy --axes position,0,antenna,0,0,0,subcarrier --subcarrier 3", [0.8674, 1.9425]),
        (
            "struct_v73.mat --variable d.H --subcarrier 0 --antennas 0,1 --normalise",
            [1.5930, 2.8247],
        ),
    ],
)
def test_right_fits_without_warnings(fit, arguments, m):
    result = fit(arguments)
    assert (result["m"], result["warnings"]) == (pytest.approx(m, abs=1e-4), [])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("rssi_positive_db.csv --kind powers", "many values repeat"),
        (
            "unequal_gain.csv --kind powers",
            "--normalise",
        ),
        ("steady_link_dbm.csv --kind db --resolution 0", "many values repeat"),
    ],
)
def test_wrong_fits_warn(fit, arguments, words):
    assert words in fit(arguments)["warnings"][0]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("rssi_dbm.csv --kind powers", r"negative value \(for decibels, use --kind db"),
        ("rssi_positive_db.csv --kind powers --resolution 1", "needs --kind db"),
        (
            "snr_and_rssi.csv",
            (
                r"with --columns\. It has column 2 \(snr\) from 6.1 to 10, column 3 \(rssi\) from"
                r" -80 to -66$"
            ),
        ),
        ("xy_and_powers.csv", r"with --columns\. It has column 1 \(x\).*\(y\).*\(p1\).*\(p2\)"),
        ("last_row_inf.csv --kind db", "lines 6, 13 have a missing or infinite"),
        ("null_subcarrier.csv --columns sc0", "have a zero"),
        (
            "csi_4d_one_tx.npy",
            r"shape \(60, 4, 2, 1\).*--axes position,subcarrier,antenna,0 --subcarrier 0",
        ),
        ("csi_2d.mat", "csi of size 60×4.*--axes position,subcarrier --subcarrier 0"),
        ("csi_2d.mat --axes position,subcarrier", "subcarriers 0 to 3"),
        ("csi_2d.mat --axes position,subcarrier --subcarrier 4", "subcarriers 0 to 3"),
        ("csi_2d.mat --axes position,antenna --antennas 4", "no antenna 4"),
        ("csi_2d.mat --axes position,antenna --columns 1", "with --antennas"),
        ("csi_2d.mat --axes position,4", "axis 2 has no index 4"),
        ("csi_2d.mat --axes position,antenna,antenna", "say what each"),
        ("csi_2d.mat --axes position,carrier", "say what each"),
        ("csi_2d.mat --axes antenna,subcarrier", "say what each"),
        ("csi_2d.mat --axes position,0 --kind db", "complex coefficients"),
        (
            "struct_v7.mat --variable d",
            "d.H of size 12×4×5, and no d; choose one, as in --variable d.H",
        ),
        ("rssi_dbm.csv --subcarrier 0", "are for arrays"),
    ],
)
def test_advice(fit, arguments, cause):
    with pytest.raises(SystemExit, match=cause):
        fit(arguments)


@pytest.mark.parametrize("delimiter", [",", ";", "\t", " "])
def test_one_long_row(fit, delimiter):
    np.savetxt("row.csv", np.random.default_rng(0).random((1, 20_000)), delimiter=delimiter)
    with pytest.raises(SystemExit, match=r"20,000 branches .* rows must be observations"):
        fit("row.csv")
    np.savetxt("row.csv", np.random.default_rng(0).random((1, 200)), delimiter=delimiter)
    with pytest.raises(SystemExit, match="a row of its own"):
        fit("row.csv")


def test_a_column_named_like_decibels_is_not_fitted_as_linear_in_silence(fit):
    pd.read_csv("amplitude_in_db.csv").add_suffix(" (dB)").to_csv("named.csv", index=False)
    with pytest.raises(SystemExit, match="--kind db"):
        fit("amplitude_in_db.csv")
    (warning,) = fit("named.csv --kind amplitudes")["warnings"]
    assert "Sub 0 (dB)" in warning and "--kind db" in warning
    assert not fit("named.csv --kind db")["warnings"]


def test_the_name_of_a_complex_column_says_nothing_of_its_unit(fit):
    pd.read_csv("complex_matlab.csv", header=None).add_prefix("dB ").to_csv("h.csv", index=False)
    assert not fit("h.csv")["warnings"]


def test_the_suggested_thinning_ends_the_warning(fit):
    channel = lfilter([1], [1, -0.8], np.random.default_rng(0).normal(size=(3000, 2)) @ [1, 1j])
    np.save("ar.npy", channel)
    (warning,) = fit("ar.npy --resamples 1", "gof")["warnings"]
    every = int(warning.split("--every ")[1].rstrip(")"))
    thinned = fit(f"ar.npy --resamples 1 --every {every}", "gof")
    assert (thinned["n"], thinned["warnings"]) == (len(channel[::every]), [])
    assert f"kept one row in {every}" in thinned["notes"]


def save_v73(path, variables):
    with h5py.File(path, "w", userblock_size=512) as file:
        for name, array in variables.items():
            file[name] = array.T
        file["name"], file["#refs#/a"] = np.ones(4, "u2"), np.ones(3)
        file["name"].attrs["MATLAB_class"] = np.bytes_("char")


def test_nested_structs_row_vectors_and_bystanders(fit):
    amplitudes = abs(CSI[:, 0, 0])
    savemat(
        "a.mat",
        {"run": {"rx": {"a": amplitudes}, "name": "x"}, "cells": np.array([[1], "a"], object)},
    )
    save_v73("b.mat", {"run/rx/a": amplitudes[None]})
    np.savez("c.npz", a=amplitudes, name="x", settings={"a": 1})
    for name in ("a.mat", "b.mat", "c.npz"):
        assert fit(f"{name} --kind amplitudes")["m"] == pytest.approx(mnk.fit(amplitudes).m)
    savemat("d.mat", {"name": "x"})
    with pytest.raises(SystemExit, match="no numeric array"):
        fit("d.mat")


def as_cell(source, **settings):
    cell = {
        "name": "c",
        "source": str(INPUTS / source),
        "subcarrier": 0,
        "antennas": [0, 1],
        "positions": 60,
    } | settings
    with open_array(cell) as array:
        channel = subsample(cell, array)
    sample = normalise(channel, cell["subcarrier"])
    fits = pd.DataFrame(six_fits(sample.powers, sample.resolution))
    m = fits.query("estimator == 'MLE_MME' and quantity in ('m1', 'm2')").value.tolist()
    return m, cell_warnings(channel, sample), sample, fits


@pytest.mark.parametrize(
    ("source", "settings", "m"),
    [
        ("cell_in_db.npy", {"kind": "db"}, [2.0544, 4.2677]),
        ("powers.npz", {"kind": "powers", "axes": ["position", "antenna"]}, [2.0544, 4.2677]),
        (
            "csi_4d_one_tx.npy",
            {"axes": ["position", "subcarrier", "antenna", 0], "subcarrier": 1},
            [0.9895, 1.9271],
        ),
        ("with_string_object.mat", {"positions": 12}, [1.5930, 2.8247]),
        ("struct_v7.mat", {"positions": 12, "variable": "d.H"}, [1.5930, 2.8247]),
        ("struct_v73.mat", {"positions": 12, "variable": "d.H"}, [1.5930, 2.8247]),
    ],
)
def test_cells(source, settings, m):
    assert as_cell(source, **settings)[:2] == (pytest.approx(m, abs=1e-4), [])


def test_a_cell_in_decibels(tmp_path):
    with pytest.raises(mnk.DataError, match="takes no kind"):
        as_cell("struct_v7.mat", positions=12, kind="db")
    whole = np.round(mnk.MNK([12, 24]).rvs(300, rng=0, kind="db"))
    np.save(tmp_path / "whole.npy", whole)
    m, found, sample, fits = as_cell(
        tmp_path / "whole.npy", kind="db", positions=300, axes=["position", "antenna"]
    )
    assert (m, found) == (pytest.approx(mnk.fit(whole, kind="db", normalise=True).m), [])
    tests = pd.DataFrame(
        bootstrap_tests(
            sample.powers, fits, cell="c", resamples=39, seed=0, resolution=sample.resolution
        )
    )
    assert tests.query("estimator == 'MLE_MME' and quantity == 'CD_p'").value.item() > 0.025


@pytest.mark.parametrize("heading", ["a,b", '"a","b"'])
def test_gaps_do_not_turn_whole_decibels_into_decimal_commas(fit, heading):
    rows = [f"{a},{b}" for a, b in np.random.default_rng(0).integers(30, 45, (40, 2))]
    Path("gap.csv").write_text("\n".join([heading, "41,", *rows]))
    result = fit("gap.csv --kind db --drop-bad-rows")
    assert (result["k"], result["dropped_lines"]) == (2, [2])
    Path("empty.csv").write_text("\n".join([heading, "-71,", "-74,", "-70,"]))
    with pytest.raises(SystemExit, match=r"column 2 \(b\) has no values"):
        fit("empty.csv --kind db")


@pytest.mark.parametrize(
    ("rows", "k", "note"),
    [("-71,12 -74,9 -70,14 -77,11", 2, "two columns"), ("-71,5 -74 -70 -77,5", 1, "one column")],
)
def test_negative_pairs_are_read_with_a_note(fit, rows, k, note):
    Path("pairs.csv").write_text("\n".join(rows.split()))
    result = fit("pairs.csv --kind db")
    assert result["k"] == k
    assert f"read as {note}" in result["notes"]


def whole_dbm(m, shape):
    return np.round(10 * np.log10(np.random.default_rng(0).gamma(m, 1 / m, shape)) - 60)


def with_value(values, row, value):
    values[row, -1] = value
    return values


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (with_value(whole_dbm(10, (4000, 2)), 3999, -127), "--missing=-127"),
        (with_value(whole_dbm(1, (60, 1)), slice(7, 60, 9), 0), "--missing=0"),
        (whole_dbm(2, (50, 2)) - [0, 60], "do not share a scale"),
        (with_value(whole_dbm(20, (400, 1)), 9, -60.5), "--resolution 1"),
        ((whole_dbm(2, (400, 2)) - [0, 6]).ravel(), "alternate"),
    ],
)
def test_faulty_logs_warn(fit, values, words):
    np.save("log.npy", values)
    assert words in " ".join(fit("log.npy --kind db")["warnings"])


def test_slow_fading_is_not_blamed_on_the_antennas(fit):
    for seed in range(3):
        kicks = np.random.default_rng(seed).normal(size=(2500, 2, 2)) @ [1, 1j]
        np.save("slow.npy", abs(lfilter([1], [1, -0.99], kicks, axis=0)[500:]))
        (warning,) = fit("slow.npy --kind amplitudes --resamples 1", "gof")["warnings"]
        assert "dependent" in warning


def test_warnings_name_the_antennas(fit):
    channel = np.random.default_rng(0).normal(size=(200, 4, 2)) @ [1, 1j]
    channel[:, 3] += 3 * channel[:, 0]
    np.save("h.npy", channel)
    (warning,) = fit("h.npy --axes position,antenna --antennas 2,3,0 --normalise")["warnings"]
    assert "between antennas 3 and 0" in warning


def test_a_coarse_step_has_no_bootstrap_interval(fit):
    np.save("steady.npy", whole_dbm(150, (400, 2)))
    with pytest.raises(SystemExit, match="too coarse for a bootstrap interval"):
        fit("steady.npy --kind db --interval bootstrap --resamples 99")


def test_a_column_of_channel_numbers_is_no_branch(fit):
    log = {"channel": np.resize([37, 38, 39], 60), "rssi": whole_dbm(2, 60)}
    pd.DataFrame(log).to_csv("log.csv", index=False)
    with pytest.raises(SystemExit, match="choose the branches with --columns"):
        fit("log.csv --kind db")


@pytest.mark.parametrize(("first", "is_doubtful"), [("12", False), ("123", True)])
def test_a_whole_first_row_is_doubted_if_it_has_two_more_digits(fit, first, is_doubtful):
    Path("short.csv").write_text(f"{first}\n1.25\n3.5\n2.75\n")
    with pytest.raises(SystemExit, match="header or data") if is_doubtful else nullcontext():
        assert fit("short.csv")["n"] == 4


@pytest.mark.parametrize(
    ("fault", "code"),
    [
        (KeyboardInterrupt, 130),
        (MemoryError, "mnk: error: out of memory; use a subsample of the rows"),
    ],
)
def test_an_interruption_ends_without_a_traceback(fit, monkeypatch, fault, code):
    monkeypatch.setattr("mnk.cli.analyse.opened_rows", Mock(side_effect=fault))
    with pytest.raises(SystemExit) as ended:
        fit("rssi_dbm.csv")
    assert ended.value.code == code


def test_a_cells_outage_is_that_of_its_powers_as_measured(tmp_path):
    whole = whole_dbm(2, (200, 2)) - np.array([0, 6])
    np.save(tmp_path / "h.npy", whole)
    cell = {"name": "c", "source": str(tmp_path / "h.npy"), "kind": "db", "positions": 200}
    cell |= {
        "axes": ["position", "antenna"],
        "subcarrier": 0,
        "antennas": [0, 1],
        "outlier_fence": 1,
    }
    with open_array(cell) as array:
        found = cell_outage(subsample(cell, array))
    rows = pd.DataFrame(outage_rows(found, found.conf_int()))
    expected = mnk.outage(whole, kind="db")
    for name in ("threshold", "probability", "observed", "joint", "testable"):
        assert rows[name].tolist() == pytest.approx(getattr(expected, name).astype(float), rel=1e-4)
    limits = rows[["lower", "upper", "band_lower", "band_upper"]].to_numpy()
    assert limits == pytest.approx(np.hstack([expected.conf_int(), expected.band]), rel=1e-3)
