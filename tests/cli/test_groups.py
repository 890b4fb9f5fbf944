"""--by: a row for each link, and each as it would be alone."""

import csv
import io
import re
import shlex
import sys
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pandas as pd
import pytest

import mnk
from mnk.cli import main
from running import REPOSITORY

LINKS = "three_links.csv --kind db --by node,channel"


def write_log(labels, seed=0, **columns):
    rssi = np.round(10 * np.log10(np.random.default_rng(seed).gamma(2, size=len(labels))) - 70)
    pd.DataFrame({"node": labels, "rssi": rssi} | columns).to_csv("log.csv", index=False)


@pytest.fixture
def printed(fit, monkeypatch, capsys):
    def call(command):
        monkeypatch.setattr(sys, "argv", ["mnk", *shlex.split(command)])
        main()
        return capsys.readouterr().out.splitlines()

    return call


def test_three_links(fit):
    result = fit(LINKS)
    groups = {tuple(group["group"].values()): group for group in result["groups"]}
    (lone,) = (labels for labels in groups if labels[0] == "9Z")
    assert result["by"] == ["node", "channel"] and set(groups.pop(lone)) == {"group", "error"}
    assert list(groups) == [(node, at) for node in ("1A", "2B", "SD") for at in ("11", "26")]
    expected = [1.023, 0.949, 2.827, 2.703, 6.878, 6.325]
    assert [group["m"][0] for group in groups.values()] == pytest.approx(expected, rel=0.005)


@pytest.mark.parametrize("command", ["fit", "gof", "outage"])
@pytest.mark.parametrize("seed", range(3))
def test_by_equals_where(fit, command, seed):
    rng, n = np.random.default_rng(seed), 240
    nodes = rng.choice(["rx", "RX.", "a b", "", "one"], n, p=[0.42, 0.03, 0.3, 0.24, 0.01])
    second = np.round(rng.normal(-70, 4, n) + np.arange(n) / 20).astype(object)
    second[rng.integers(n, size=5)] = ["lost", "", -127, -127, "lost"]
    bands = rng.choice(["1", "1.0", "2"], n, p=[0.5, 0.02, 0.48])
    write_log(nodes, seed, band=bands, day=rng.choice(["a", "b"], n, p=[0.9, 0.1]), second=second)
    flags = "log.csv --kind db --columns rssi,second --missing=-127 --where day=a"
    flags += ["", " --drop-bad-rows --every 2", " --drop-bad-rows --local-mean 9"][seed]
    flags += " --resamples 19" * (command == "gof")
    groups = fit(f"{flags} --by node,band", command)["groups"]
    assert {group["group"]["node"] for group in groups} <= {"rx", "a b", "", "one"}
    for group in groups:
        where = [
            shlex.quote(f"--where={name}={value}") for name, value in group.pop("group").items()
        ]
        if "error" in group:
            with pytest.raises(SystemExit):
                fit(f"{flags} {' '.join(where)}", command)
        else:
            assert fit(f"{flags} {' '.join(where)}", command) | {"notes": ""} == group | {
                "notes": ""
            }


def test_the_order_is_natural_and_long_numbers_stay_apart(fit):
    labels = ["-5", "2.5", "10", "8931080019073512345", "8931080019073512346", "rx2", "Rx10", ""]
    write_log([*labels[::-1] * 3, *[labels[3]] * 20])
    assert [g["group"]["node"] for g in fit("log.csv --kind db --by 1")["groups"]] == labels


def test_the_table_is_the_one_in_the_docs(printed):
    lines = printed(f"fit {LINKS}")
    assert "\n".join(lines).split("\n\n")[1] in (REPOSITORY / "docs/radio-data.md").read_text()
    rows = [line.split() for line in lines if line[:2] in ("1A", "2B", "9Z", "SD")]
    assert [row[0] for row in rows] == ["1A", "1A", "2B", "2B", "9Z", "SD", "SD"]
    assert float(rows[2][3]) == pytest.approx(2.827, rel=0.005)
    assert rows[4][2:4] == ["not", "fitted:"]


def test_wide_letters_and_accents_keep_the_columns_in_line(printed):
    write_log(["北京", "abcd", "cafe\N{COMBINING ACUTE ACCENT}"] * 20)
    latin, accented, chinese = printed("fit log.csv --kind db --by node")[4:7]
    assert latin.index("20") == accented.index("20") - 1 == chinese.index("20") + 2


def test_branches_that_are_alike_each_keep_their_row(printed):
    powers = np.random.default_rng(0).gamma(2, size=50)
    np.savetxt("p.csv", np.c_[powers, powers], delimiter=",", header="p,p", comments="")
    lines = printed("fit p.csv --kind powers --columns 1,2")
    assert sum(line.startswith("column p ") for line in lines) == 2


def test_what_stands_around_a_table(printed):
    flags = "packets.csv --kind db --by gateway --drop-bad-rows --missing=-127"
    lines = printed(f"outage {flags} --threshold=-95")
    header, hall = (line.split() for line in lines if line.startswith(("gateway ", "hall ")))
    assert (header[1:3], hall[1:3]) == (["n", "dropped"], ["278", "22"]) and "band" not in header
    assert any("19 resamples" in line for line in printed(f"gof {flags} --resamples 19"))


def test_an_error_is_named_where_the_interval_does_not_rest_on_it(printed):
    flags = "fit oversampled.csv --kind db --resamples 39 --interval"
    assert "jackknife error" in printed(f"{flags} bootstrap")[3]
    assert "std. error" in printed(f"{flags} wald")[3]


def test_a_label_that_the_terminal_cannot_show(printed, monkeypatch):
    write_log(["Süd", "北"] * 20)
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii", write_through=True))
    printed("fit log.csv --kind db --by NODE")
    assert b"\nS\\xfcd " in sys.stdout.buffer.getvalue()


@pytest.mark.parametrize("command", ["fit", "outage"])
def test_a_shared_warning_is_a_code_in_its_rows_and_quotes_no_ones_figures(printed, command):
    write_log(np.repeat(["a", "b", "c"], 100))
    log = pd.read_csv("log.csv")
    log.loc[[3, 5, 8, 204, 209], "rssi"] = 127
    log.to_csv("log.csv", index=False)
    lines = printed(f"{command} log.csv --kind db --by node")
    (warning,) = (line for line in lines if "--missing=127" in line)
    assert warning.startswith("impossible: ") and "of the rows" not in warning  # 3 and 2 of them
    assert {line[0] for line in lines if line.endswith("  impossible")} | {
        line[0] for line in lines if "  impossible, " in line
    } == {"a", "c"}


def test_a_warning_has_its_figures_if_all_share_them_and_each_group_has_its_own_advice(printed):
    write_log(np.repeat(["a", "b", "c"], 100))
    log = pd.read_csv("log.csv")
    log.loc[[3, 204], "rssi"] = 127, -999
    log.to_csv("log.csv", index=False)
    (line,) = (x for x in printed("outage log.csv --kind db --by node") if "--missing" in x)
    assert re.search(r"for a, [^;]*--missing=127.*for c, [^;]*--missing=-999", line)
    alone = printed("outage log.csv --kind db --by node --missing=-999")
    assert sum("(127 in column rssi, in 1 of" in line for line in alone) == 1


@pytest.mark.parametrize("command", ["fit", "outage --threshold=-99"])
def test_a_row_has_the_numbers_of_the_json(fit, printed, command):
    log = pd.read_csv("oversampled.csv").assign(node="a")
    log.to_csv("log.csv", index=False)
    name, _, flags = command.partition(" ")
    (group,) = fit(f"log.csv --kind db --by node {flags}", name)["groups"]
    lines = printed(f"{command} log.csv --kind db --by node")
    (row,) = (line.replace(",", "").split()[2:] for line in lines if line.startswith("a "))
    if name == "fit":
        expected = [*group["m"], *group["conf_int"][0], group["worth"][0], group["omega"]]
        if_independent = mnk.fit(log.rssi_dBm, kind="db", check=False).se
        assert group["worth"] == pytest.approx(6000 * (if_independent / group["se"]) ** 2)
    else:
        shares = 100 * np.hstack([group[key][0] for key in ("probability", "conf_int")])
        expected = [-99, *shares, *group["worth"], 100 * group["observed"][0]]
    numbers = [float(word) for word in row if word != "to"][: len(expected)]
    assert numbers == pytest.approx(expected, rel=0.02)


def test_a_star_marks_what_a_groups_rows_cannot_test(printed):
    lines = printed("outage steady_links.csv --kind db --by link --threshold=-75")
    assert [line.split()[0] for line in lines if "*" in line] == ["fixed", "*"]


def test_the_advice_to_split_again_can_be_added(fit):
    band = np.arange(400) // 2 % 2
    write_log(["a", "b"] * 200, channel=band)
    pd.read_csv("log.csv").eval("rssi = rssi - 9 * channel").to_csv("log.csv", index=False)
    flags = "log.csv --kind db --columns rssi --by node"
    assert "--by channel" in fit(flags)["groups"][0]["warnings"][0]
    assert [group["warnings"] for group in fit(f"{flags} --by channel")["groups"]] == [[]] * 4


@pytest.mark.parametrize(
    ("command", "flags", "column", "key"),
    [
        ("fit", "", "m1", "m"),
        ("gof", "--resamples 9", "branch_power1", "branch_power"),
        ("outage", "--threshold=-70,-75", "probability", "probability"),
    ],
)
def test_the_csv_has_the_numbers_and_keeps_labels_text(fit, command, flags, column, key):
    write_log(["-5", '=SUM(1,"2")', "@x"] * 30 + ["z"])
    *groups, failed = fit(f"log.csv --kind db --by node --csv out/a.csv {flags}", command)["groups"]
    *rows, last = csv.DictReader(Path("out/a.csv").read_text().splitlines())
    assert [*dict.fromkeys(row["node"] for row in rows)] == ["-5", '\'=SUM(1,"2")', "'@x"]
    assert [float(row[column]) for row in rows] == [x for group in groups for x in group[key]]
    assert (last["node"], last[column], last["error"]) == ("z", "", failed["error"])


def test_dropped_rows_are_counted_and_only_zeros_are_taken_for_lost_fades(fit):
    powers = np.random.default_rng(0).gamma(2, size=200)
    powers[:6] = [np.nan, 0] * 3
    write_log(["gaps", "zeros"] * 100, rssi=powers)
    result = fit("log.csv --kind powers --by node --drop-bad-rows --csv a.csv")
    assert [group["codes"] for group in result["groups"]] == [[], ["zeros"]]
    assert pd.read_csv("a.csv")[["n", "n_dropped"]].to_numpy().tolist() == [[97, 3]] * 2


def test_the_csv_without_groups_and_with_a_label_named_like_a_result(fit):
    result = fit("rssi_dbm.csv --kind db --csv a.csv")
    assert pd.read_csv("a.csv").m2_upper.tolist() == pytest.approx([result["conf_int"][1][1]])
    write_log(["a"] * 40, n=[1, 2] * 20)
    fit("log.csv --kind db --by n --csv a.csv")
    assert pd.read_csv("a.csv")[["group_n", "n"]].to_numpy().tolist() == [[1, 20], [2, 20]]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (
            "--kind powers --by node --columns rssi",
            "no group could be fitted; node 1A: .*--kind db",
        ),
        ("--kind db --by nodes", "--by: 'nodes'"),
        ("--kind db --by rssi", "limit of 9 groups"),
        ("--kind db --by node --csv three_links.csv", "would replace"),
        ("--kind db --by node --csv .", "ordinary file"),
    ],
)
def test_refusals(fit, monkeypatch, flags, cause):
    monkeypatch.setattr("mnk.files.labels.MAX_GROUPS", 9)
    with pytest.raises(SystemExit, match=cause):
        fit(f"three_links.csv {flags}")


@pytest.fixture
def drawn(fit, monkeypatch):
    """The first group's result, and its values in the picture."""

    def call(flags, command):
        calls = []
        monkeypatch.setattr("mnk.cli.pictures.plot_groups", lambda *given: calls.append(given))
        return fit(f"{LINKS} --plot a.png {flags}", command)["groups"][0], calls[0][0][0].values

    return call


@pytest.mark.slow
def test_the_picture_shows_the_tables_numbers(drawn):
    group, (shape, power) = drawn("", "fit")
    assert shape == pytest.approx([*group["m"], *group["conf_int"][0]])
    assert 10 ** (power / 10) == pytest.approx([group["omega"], *group["conf_int"][1]])
    _, (_, (threshold, lowest, highest), *_) = drawn("", "outage")
    _, (below, at, above) = drawn(f"--threshold={lowest},{threshold},{highest}", "outage")
    assert [below[2], at[0], above[1]] == pytest.approx([10, 10, 10], rel=0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "links"), [("outage", 3), ("outage --threshold=-95,-80", 30), ("fit", 130)]
)
def test_no_labels_of_the_picture_collide(fit, monkeypatch, command, links):
    boxes = []

    def measure(canvas, path, **_):
        Path(path).touch()
        canvas.draw_without_rendering()
        texts = [axes.title for axes in canvas.axes]
        for axis in (axis for axes in canvas.axes for axis in (axes.xaxis, axes.yaxis)):
            low, high = sorted(axis.get_view_interval())
            ticks = axis.get_major_ticks()[: len(axis.get_ticklocs())]
            texts += [axis.label, *(t.label1 for t in ticks if low <= t.get_loc() <= high)]
        boxes.extend(text.get_window_extent().padded(1) for text in texts if text.get_text())
        assert all(box.x0 > -2 and box.x1 < canvas.bbox.x1 + 2 for box in boxes)

    monkeypatch.setattr("matplotlib.figure.Figure.savefig", measure)
    write_log([f"WAREHOUSE-GATEWAY-WEST-MMM-{j % links}" for j in range(40 * links)])
    name, _, flags = command.partition(" ")
    fit(f"log.csv --kind db --by node --plot a.png {flags}", name)
    assert len(boxes) > 12 and max(box.count_overlaps(boxes) for box in boxes) == 1


def test_a_fit_on_its_bound_shows_the_branchs_own_m(printed, monkeypatch):
    write_log(["deep", "mild"] * 200)
    log = pd.read_csv("log.csv")
    log.loc[log.node == "deep", "rssi"] *= 3
    log.to_csv("log.csv", index=False)
    with pytest.warns(mnk.EstimateWarning):
        (own,) = mnk.fit(log.rssi[::2], kind="db").branch_m
    monkeypatch.setattr("mnk.cli.pictures.plot_groups", plot := Mock())
    lines = printed("fit log.csv --kind db --by node --plot a.png")
    deep, mild = (line.split() for line in lines if line.startswith(("deep ", "mild ")))
    assert (deep[2], float(deep[3])) == ("0.5000", pytest.approx(own, rel=0.005)) and own < 0.45
    assert mild[4] == "to" and sum(line.startswith(("own m: ", "bound: ")) for line in lines) == 2
    drawn_deep, drawn_mild = plot.call_args.args[0]
    assert drawn_deep.values[0, 0] == pytest.approx(own)
    assert drawn_deep.is_warned and not drawn_mild.is_warned


def test_the_picture_has_the_worst_link_at_the_top(fit):
    write_log(["good", "$bad_$"] * 50 + ["lone"])
    log = pd.read_csv("log.csv")
    log.loc[log.node == "$bad_$", "rssi"] -= 5
    log.to_csv("log.csv", index=False)
    fit("log.csv --kind db --by node --threshold=-75 --plot a.svg", "outage")
    picture = Path("a.svg").read_text()
    assert picture.index("<!-- $bad_$") < picture.index("good") < picture.index("lone (not fitted)")


def test_links_that_pass_for_spellings_of_one_label_are_not_sent_back_to_by(fit):
    decibels = 10 * np.log10(np.random.default_rng(0).gamma(3, size=230))
    rows = [f"1.1,{x - 70}" for x in decibels[:200]] + [f"1.10,{x - 50}" for x in decibels[200:]]
    Path("two.csv").write_text("\n".join(["node,rssi", *rows]))
    (group,) = fit("two.csv --kind db --by node")["groups"]
    assert "rename" in group["warnings"][0] and "--by" not in group["warnings"][0]
