"""No log that contradicts the model passes in silence. The files are synthetic."""

import sys
from pathlib import Path

import numpy as np
import pytest

import mnk
from mnk.cli import main
from mnk.radio.printing import outage_rows
from mnk.replication.dataset.cell_outage import cell_outage
from mnk.replication.dataset.cell_warnings import cell_warnings, fit_cautions
from mnk.replication.dataset.own_array import open_array
from mnk.replication.dataset.samples import as_prepared, normalise, subsample


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("clamped_at_floor.csv --kind db", "lowest level (-95"),
        ("marker_minus100.csv --kind db", "lowest level (-100"),
        ("stuck_antenna.csv --kind db --columns a,b", "never change (column a)"),
        ("walk_path_loss.csv --kind db", "(--local-mean 21)"),
        ("positive_db_two_spikes.csv", "shape of Nakagami"),
        ("envelope_counts.csv --drop-bad-rows", "zero were dropped (45)"),
        ("copied_antenna.csv --kind db", "columns rssi_1 and rssi_2"),
        ("lognormal_dbm.csv --kind db", "shape of Nakagami"),
    ],
)
def test_the_warning(fit, arguments, words):
    assert words in " ".join(fit(arguments)["warnings"])


@pytest.mark.parametrize(
    ("arguments", "key", "expected", "tolerance"),
    [
        ("lognormal_dbm.csv --kind db", "loglik", -1839.5, 3 / 1839.5),
        ("slow_unequal.csv --kind db", "branch_m", [1.489, 3.551], 0.005),
        ("walk_path_loss.csv --kind db --local-mean 41", "m", [4], 0.05),
        ("positive_db_two_spikes.csv --kind db", "m", [0.904], 0.005),
    ],
)
def test_the_number(fit, arguments, key, expected, tolerance):
    assert fit(arguments)[key] == pytest.approx(expected, rel=tolerance)


@pytest.mark.parametrize(
    ("arguments", "truth", "widest"),
    [
        ("direct_path.csv --threshold=-72", 0.0157, 2),
        ("oversampled.csv --threshold=-80", 0.0952, 2),
        ("route_unequal_gains.csv --local-mean 101 --threshold=-7", 0.105, 1.3),
    ],
)
def test_the_outages_interval_holds_the_truth(fit, arguments, truth, widest):
    result = fit(f"{arguments} --kind db", "outage")
    ((lower, upper),) = result["conf_int"]
    assert lower < truth < upper < widest * lower and not result["warnings"]


def test_a_copied_antenna_spoils_an_outage_until_it_is_left_out(fit):
    (warning,) = fit("copied_antenna.csv --kind db", "outage")["warnings"]
    assert "--columns rssi_1" in warning
    assert not fit("copied_antenna.csv --kind db --columns rssi_1", "outage")["warnings"]


@pytest.mark.parametrize(("name", "m"), [("a", 31.98), ("b", 30.83)])
def test_three_levels_in_milliwatts(fit, name, m):
    result = fit(f"three_levels_{name}.csv --kind powers")
    (warning,) = result["warnings"]
    assert result["m"] == pytest.approx([m], abs=0.005) and "3 different" in warning


@pytest.mark.parametrize(
    ("command", "options", "interval", "warnings"),
    [
        ("fit", "", "jackknife", 0),
        ("fit", "--interval bootstrap --resamples 39", "bootstrap", 1),
        ("gof", "--resamples 1", "jackknife", 1),
    ],
)
def test_dependent_rows(fit, command, options, interval, warnings):
    result = fit(f"oversampled.csv --kind db {options}", command)
    assert (result["interval"], len(result["warnings"])) == (interval, warnings)
    assert (result["conf_int"][0][1] > 1) == (interval == "jackknife")


def test_a_stuck_antenna_has_no_shape_and_leaves_the_other_its_own(fit):
    stuck, other = fit("stuck_antenna.csv --kind db --columns a,b")["branch_m"]
    assert (stuck, other) == (None, pytest.approx(1.999, rel=0.005))


def test_the_suggested_local_mean_ends_the_warning(fit):
    result = fit("walk_path_loss.csv --kind db --local-mean 21")
    assert (result["warnings"], result["local_mean"]) == ([], 21)
    assert result["conf_int"][0][0] < 4 < result["conf_int"][0][1]


def test_a_threshold_keeps_its_unit_after_normalising(fit):
    result = fit("rssi_dbm.csv --kind db --columns 1 --normalise --threshold=-80", "outage")
    assert result["conf_int"][0][0] < 0.017 < result["conf_int"][0][1]
    plain = fit("rssi_dbm.csv --kind db --columns 1 --threshold=-80", "outage")
    assert result["probability"] == pytest.approx(plain["probability"])


@pytest.mark.slow
def test_the_outage_is_the_librarys(fit):
    result = fit("rssi_dbm.csv --kind db --threshold -70,-72.5 --level 0.9 --plot o.svg", "outage")
    rssi = np.loadtxt("rssi_dbm.csv", delimiter=",", skiprows=1)
    expected = mnk.outage(rssi, [-70, -72.5], kind="db")
    for name in ("threshold", "probability", "joint", "observed", "band", "testable"):
        assert result[name] == getattr(expected, name).tolist()
    assert result["conf_int"] == expected.conf_int(0.9).tolist()
    assert "Outage probability" in Path("o.svg").read_text()
    with pytest.raises(SystemExit, match="an amplitude above 0"):
        fit("amplitude_in_db.csv --kind amplitudes --threshold=-3", "outage")


def test_the_tables_name_the_columns(fit, monkeypatch, capsys):
    for command, words in [("fit", "column rssi_b_dBm"), ("outage", "paper's model")]:
        monkeypatch.setattr(sys, "argv", ["mnk", command, "rssi_dbm.csv", "--kind", "db"])
        main()
        assert words in capsys.readouterr().out


def test_a_cell_is_warned_of_its_zeros_in_its_own_words(tmp_path):
    amplitudes = np.random.default_rng(0).rayleigh(size=(300, 3))
    amplitudes[:4, 2], amplitudes[:, 1] = 0, np.maximum(amplitudes[:, 1], 0.8)
    np.save(tmp_path / "h.npy", amplitudes)
    cell = {"name": "c", "source": str(tmp_path / "h.npy"), "axes": ["position", "antenna"]}
    cell |= {"positions": 300, "subcarrier": 0, "antennas": [2, 1]}
    with open_array(cell) as array:
        channel = subsample(cell, array)
    result = cell_outage(channel)
    for found in (result.warnings, cell_warnings(channel, normalise(channel, 0))):
        assert "zero were dropped (4)" in found[0]
        assert "0.8 in antenna 1" in found[1]
    assert next(outage_rows(result, result.band))["warnings"] == ". ".join(result.warnings)


def test_a_cells_fit_has_the_cautions_of_its_own_method():
    powers = mnk.MNK([5, 10]).rvs(50, rng=0, kind="powers")
    prepared = as_prepared(powers / powers.mean(axis=0), 0)
    (caution,) = fit_cautions(prepared, "AEE_CFE")
    assert "pole" in caution and fit_cautions(prepared, "CFE") == [caution]
    degenerate = as_prepared(
        np.diff(np.array([[1, 2], [2, 3], [1, 3], [3, 4]]) ** 2, prepend=0) / 4, 0
    )
    assert fit_cautions(degenerate, "CFE") == [caution]
    assert fit_cautions(prepared, "MLE_MME") == []
    constant_total = as_prepared(np.array([[1.0, 3], [2, 2], [3, 1]]), 0)
    assert "undefined" in fit_cautions(constant_total, "MME")[0]
