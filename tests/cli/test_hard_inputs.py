"""Kinds of log that real links brought out, each with its right answer. The files are synthetic."""

import gzip
import io
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import mnk

COMMAND = shlex.join([sys.executable, "-c", "from mnk.cli import main; main()"])


def by_link(result):
    return {group["group"]["link"]: group for group in result["groups"]}


def test_a_beacon_on_three_channels_is_not_warned_of(fit):
    result = fit("three_channels.csv --kind db --threshold=-80", "outage")
    assert (result["probability"], result["warnings"]) == ([pytest.approx(76 / 240)], [])


def test_a_blockage_is_not_to_be_dropped(fit):
    result = fit("blocked_link.csv --kind db --by link --threshold=-85", "outage")
    assert by_link(result)["door"]["probability"] == pytest.approx([0.156], abs=0.002)
    assert [group["warnings"] for group in result["groups"]] == [[], []]


@pytest.mark.parametrize("blocked", [1, 2])
def test_one_or_two_blocked_rows_are_counted(blocked):
    decibels = np.random.default_rng(0).normal(-60, 1.5, 1000)
    decibels[[300, 700][:blocked]] -= 25
    result = mnk.outage(decibels, -78, kind="db")
    assert result.probability == pytest.approx([blocked / 1000])
    assert result.conf_int()[0, 1] >= result.band[0, 1]


@pytest.mark.parametrize(("usual", "blocked"), [(-35, -105), (25, 0)])
def test_a_deep_blockage_and_one_around_a_code_are_readings(usual, blocked):
    rng = np.random.default_rng(0)
    decibels = np.round(rng.normal(usual, 1.5, 500))
    decibels[::50] = blocked + np.arange(10) % 5 - 2
    assert not mnk.outage(decibels, blocked + 10, kind="db").warnings


def test_no_window_is_advised_while_impossible_values_are_in(fit):
    decibels = np.round(np.linspace(-50, -80, 600) + np.random.default_rng(0).normal(0, 3, 600))
    decibels[100:130] = 127
    np.savetxt("walk.csv", decibels)
    first = fit("walk.csv --kind db")
    assert "drift" in first["codes"] and "--local-mean" not in first["notes"]
    assert "--local-mean" in fit("walk.csv --kind db --missing=127")["notes"]


def test_a_log_that_is_unpacked_into_a_pipe_is_not_replaced(fit, monkeypatch):
    content = Path("three_channels.csv").read_bytes()
    Path("log.gz").write_bytes(gzip.compress(content))
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content)))
    with pytest.raises(SystemExit, match="would replace"):
        fit("- --kind db --csv log.gz")


def test_scattered_glitches_are_named_and_the_advice_finds_m(fit):
    (advice,) = re.findall(r"--missing=[\d,]+", fit("scattered_glitches.csv --kind db")["notes"])
    assert advice == "--missing=8,15,33,54,72,101"
    result = fit(f"scattered_glitches.csv --kind db {advice}")
    assert (result["m"], result["warnings"]) == (pytest.approx([2.481], rel=0.002), [])


def test_steady_links_have_an_outage(fit):
    links = by_link(
        fit("steady_links.csv --kind db --by link --threshold=-75 --csv a.csv", "outage")
    )
    fixed, two = links["fixed"], links["two"]
    assert (fixed["probability"], fixed["joint"], fixed["branch_m"]) == ([0], [None], [None])
    assert fixed["conf_int"] == [[0, pytest.approx(1 - 0.025 ** (1 / 40))]]
    assert (two["probability"], two["resolution"]) == ([pytest.approx(8 / 60)], 1)
    assert fixed.keys() == links["fading"].keys() and "nan" not in Path("a.csv").read_text()
    assert "constant" in by_link(fit("steady_links.csv --kind db --by link"))["fixed"]["error"]


@pytest.mark.parametrize(
    ("levels", "step"),
    [([-88, -60], 1), ([-88, -67, -60], 1), ([-66, -63, -60], 3), ([-60.37, -60], 0)],
)
@pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")
def test_a_step_needs_more_than_one_jump(levels, step):
    assert mnk.fit(levels * 20, kind="db", check=False).resolution == step


def test_a_rare_blockage_is_counted(fit):
    result = fit("rare_blockage.csv --kind db --threshold=-80", "outage")
    assert (result["probability"], result["warnings"]) == ([pytest.approx(0.015)], [])
    assert result["conf_int"] == [pytest.approx([0.008, 0.026], abs=0.002)]


def test_lost_packets_cannot_be_seen_so_nothing_is_guessed(fit):
    assert not fit("lost_below_floor.csv --kind db", "outage")["warnings"]


def test_a_repeated_threshold_adds_thresholds(fit):
    result = fit("rare_blockage.csv --kind db --threshold=-80,-70 --threshold=-60", "outage")
    assert result["threshold"] == [-80, -70, -60]


def test_a_low_level_is_a_warning_like_any_other(fit):
    assert fit("rssi_dbm.csv --kind db --level 0.05")["codes"] == ["level"]


@pytest.fixture
def log(fit):
    """A copy, which must be whole after the test."""
    yield Path(shutil.copy("three_channels.csv", "log.csv"))
    assert Path("log.csv").read_bytes() == Path("three_channels.csv").read_bytes()


@pytest.mark.parametrize(
    "outputs",
    [
        "--csv nodir/../log.csv",
        "--csv link.png",
        "--plot nodir/../link.png",
        "--csv a.png --plot nodir/../a.png",
        "--csv a.png --plot here/a.png",
    ],
)
def test_no_output_replaces_the_input_or_another_output(fit, log, outputs):
    Path("link.png").symlink_to(log)
    Path("here").symlink_to(".")
    with pytest.raises(SystemExit, match="would replace"):
        fit(f"{log} --kind db {outputs}")
    assert not Path("nodir").exists() and not Path("a.png").exists()


def test_nor_an_input_that_came_through_a_pipe(fit, log, monkeypatch):
    Path("old.csv").write_bytes(log.read_bytes()[::-1])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(log.read_bytes())))
    with pytest.raises(SystemExit, match="would replace"):
        fit(f"- --kind db --csv {log}")
    sys.stdin.seek(0)
    assert fit("- --kind db --csv old.csv")["n"] == 240 and "m1_se" in Path("old.csv").read_text()


@pytest.mark.parametrize(
    "command",
    [
        "(read header; {} fit - --kind db --csv log.csv) < log.csv",
        "{} fit log.csv --kind db --csv out.txt > out.txt",
    ],
)
def test_nor_a_file_that_the_shell_redirects(log, command):
    ended = subprocess.run(command.format(COMMAND), shell=True, capture_output=True, text=True)
    assert ended.returncode == 1 and "would replace" in ended.stderr


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("three_links.csv", "--kind db --by node,channel"),
        ("sweep_db.s2p", "--columns 4,5 --iq"),
        ("powers.mat", "--kind powers"),
    ],
)
def test_a_gzipped_log_gives_the_plain_result(fit, name, options):
    Path(f"{name}.gz").write_bytes(gzip.compress(Path(name).read_bytes()))
    packed, plain = fit(f"{name}.gz {options}"), fit(f"{name} {options}")
    assert packed | {"notes": packed["notes"].replace(".gz", "")} == plain


def test_a_gzipped_file_keeps_the_meaning_of_its_suffix(fit):
    records = "".join(f"{f} {1 + f % 7} 0\n" for f in range(1, 7))
    Path("bare.s1p.gz").write_bytes(gzip.compress(records.encode()))
    assert "Touchstone" in fit("bare.s1p.gz --columns 2,3 --iq")["notes"]


def test_a_link_that_never_gave_a_reading_has_not_lost_its_sign(fit):
    Path("log.csv").write_text("rssi\n" + "127\n" * 20)
    assert fit("log.csv --kind db", "outage")["codes"] == ["impossible"]


def test_a_marker_beyond_any_power_is_not_blamed_on_the_unit_alone(fit):
    np.savetxt("log.csv", [*np.loadtxt("clamped_at_floor.csv", skiprows=1), 65535])
    with pytest.raises(SystemExit, match="missing reading"):
        fit("log.csv --kind db")
    assert fit("log.csv --kind db --missing=65535")["n_dropped"] == 1


@pytest.mark.parametrize(
    ("arguments", "is_noted"),
    [
        ("positive_db_two_spikes.csv", True),
        ("positive_db_two_spikes.csv --kind amplitudes", False),
        ("complex_matlab.csv --columns 1", False),
    ],
)
def test_a_kind_that_was_assumed_for_one_column_is_noted(fit, arguments, is_noted):
    assert ("--kind" in fit(arguments)["notes"]) == is_noted


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda packed: packed[:-20], "truncated"),
        (lambda packed: packed[:-8] + bytes(8), "damaged"),
        (lambda packed: packed * 2, "larger than the limit"),
    ],
)
def test_a_gzipped_log_that_is_damaged_or_unpacks_too_large(fit, monkeypatch, spoil, cause):
    monkeypatch.setattr("mnk.files.formats.variable.MAX_FILE_BYTES", 1500)
    Path("log.gz").write_bytes(spoil(gzip.compress(Path("three_channels.csv").read_bytes())))
    with pytest.raises(SystemExit, match=f"log.gz: .*{cause}"):
        fit("log.gz --kind db")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "most", "impossible"), [("phones", 3, 0), ("bluetooth", 35, 35), ("uwb", 5, 0)]
)
def test_real_links_are_seldom_warned_of(fit, reference_data, name, most, impossible):
    arguments = f"{reference_data}/rssi/{name}.csv.gz --kind db --by link --drop-bad-rows"
    outages, fits = (
        [group for group in fit(arguments, command)["groups"] if "error" not in group]
        for command in ("outage", "fit")
    )
    assert sum(bool(set(group["codes"]) - {"drift"}) for group in outages) <= most
    advice = re.findall(r"--missing=[^)]*", str(outages))
    assert advice == ["--missing=127"] * impossible
    assert name != "bluetooth" or all("drift" in group["codes"] for group in outages)
    assert np.min([group["conf_int"] for group in fits]) > 0
