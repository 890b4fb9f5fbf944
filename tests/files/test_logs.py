"""Logs as they come: rows are chosen, channels are respelled, and advice works as it is typed."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter
from scipy.stats import gamma

import mnk
from mnk.files.labels import pooled_labels
from mnk.files.readings import Readings
from mnk.radio.checks.pooling import differing_branch
from running import REPOSITORY

_VALUE = r"""(?:'[^']*'|"[^"]*"|[^\s;()'"])+"""
_FLAG = rf"--(?:iq|negate|drop-bad-rows|(?:where|missing|columns|antennas|kind)[ =]{_VALUE})"


def fading(shape, m=2, level=-70, seed=0):
    return np.round(10 * np.log10(np.random.default_rng(seed).gamma(m, 1 / m, shape)) + level)


def channel(*shape):
    return np.random.default_rng(0).normal(size=(*shape, 2)).round(4) @ [1, 1j]


def followed(fit, arguments):
    """Add the flags that the error or the warnings suggest first, until all is well."""
    for step in range(5):
        try:
            result = fit(arguments)
            if not result["warnings"]:
                assert step, "there was nothing to follow"
                return result
            message = "; ".join(result["warnings"])
        except SystemExit as error:
            message = str(error)
        suggestion = re.search(rf"{_FLAG}(?: {_FLAG})*", message)
        assert suggestion, message
        arguments += f" {suggestion[0]}"
    pytest.fail(f"the advice does not end: {arguments}")


@pytest.mark.parametrize(
    ("arguments", "n", "m"),
    [
        ("long_two_gateways.csv --kind db", 154, [3.862]),
        ("rssi_without_sign.csv --kind db", 300, [2.922]),
        ("pipe_log_with_note.txt --columns 3", 112, [2.186]),
        ("vna_re_im.csv --columns 2,3", 200, [0.9172]),
        ("vna_re_im.csv --columns 2,3 --kind db", 200, [0.9172]),
        ("stuck_antenna.csv --kind db", 200, [1.999]),
        ("unsigned_steady.csv --kind db", 120, [2.964]),
        ("sweep_db.s2p", 201, [4.305]),
    ],
)
def test_the_advice_leads_to_the_exact_fit(fit, arguments, n, m):
    result = followed(fit, arguments)
    assert (result["n"], result["m"]) == (n, pytest.approx(m, rel=0.005))


@pytest.mark.parametrize(
    ("arguments", "m", "dropped"),
    [
        ("long_two_gateways.csv --kind db --where gateway=north", [4.228], 0),
        ("long_two_gateways.csv --kind db --where 1=NORTH", [4.228], 0),
        ("marker_minus100.csv --kind db --missing -100,127", [2.804], 36),
        ("pipe_log_with_note.txt --kind db --columns 3 --drop-bad-rows", [2.186], 8),
        ("last_row_by_chance.csv --kind db", [5.196], 0),
        ("snr_with_dashes.csv --kind db --columns rsrp", [2.031], 0),
        ("complex_matlab.csv", [0.9116, 1.8625], 0),
        ("complex_numpy.csv", [0.9116, 1.8625], 0),
        ("complex_pandas_with_extra.csv --columns h1,h2", [0.9116, 1.8625], 0),
    ],
)
def test_right_fits(fit, arguments, m, dropped):
    result = fit(arguments)
    assert result["m"] == pytest.approx(m, rel=0.005 if "db" in arguments else 1e-4)
    assert (result["n_dropped"], result["warnings"]) == (dropped, [])


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("complex_pandas_with_extra.csv", r"\(h1\) complex.*\(h2\) complex.*\(temp\) from 20"),
        ("list_in_field.csv --columns csi", "line 2: .* not a number"),
        ("list_in_field.csv --columns csi --drop-bad-rows", "fewer than 2 rows"),
        ("packets.csv --where gateway=cellar", r"has 'roof' \(300\), 'hall' \(300\)"),
        ("packets.csv --where gate=roof", "--where: 'gate' .* one of time, gateway, rssi_dBm"),
        ("packets.csv --where 1-2=roof", "not a single column"),
        ("csi_2d.mat --axes position,0 --where 1=1", "--where is for a table"),
        ("csi_2d.mat --axes position,0 --by 1", "--by is for a table"),
        ("rssi_without_sign.csv --negate", "needs --kind db"),
        ("vna_re_im.csv --iq --columns 1-3", "in pairs, and there are 3"),
        ("vna_re_im.csv --iq --columns 2,3 --kind db", "not of --kind db"),
        ("stuck_antenna.csv --kind db --missing=-60", "fewer than 2 rows"),
        ("stuck_antenna.csv", "not all alike"),
    ],
)
def test_refusals(fit, arguments, cause):
    with pytest.raises(SystemExit, match=cause):
        fit(arguments)


def test_the_notes_say_what_was_read(fit):
    result = fit("packets.csv --kind db --where gateway=hall --missing=-127 --drop-bad-rows")
    for words in (
        "read 600 rows, from line 2 to 601",
        "left out column 1 (time)",
        "kept the rows with 'hall' (300); passed over 'roof' (300)",
        "dropped 2 of 300 rows that could not be read, on line 13, 119",
        "dropped 20 of 298 rows, which have the value -127",
        "the branch is column rssi_dBm",
    ):
        assert words in result["notes"]
    log = pd.read_csv("packets.csv").query("gateway == 'hall' and rssi_dBm in ('-127', 'timeout')")
    assert result["dropped_lines"] == (log.index + 2).tolist()


@pytest.mark.parametrize("command", ["fit", "gof --resamples 9", "outage"])
def test_every_command_lists_the_receivers(fit, command):
    name, _, options = command.partition(" ")
    first = fit(f"long_two_gateways.csv --kind db {options}", name)["warnings"][0]
    assert re.search(r"south with 154 .* -88, north with 146 ", first)


@pytest.mark.parametrize(
    ("name", "labels", "options", "form"),
    [
        ("Gate way", ["Joe's $hed", "b"], "", {}),
        ("a=b", ["x=1", "y"], "", {}),
        ("gw", ["", "b"], "", {}),
        ("gw", ["a", "A"], "", {}),
        ("id", [17, 4], "", {}),
        ("MHz", [868.1, 868.3], "--columns rssi", {}),
        ("MHz", [868.1, 868.3], "--columns rssi", {"sep": ";", "decimal": ","}),
        ("gw", ["a", "b"], "", {"sep": ";", "decimal": ","}),
        ("gw", ["a", "b"], "", {"sep": " ", "decimal": ","}),
        ("gw", ["a", "b"], "", {"header": False}),
    ],
)
def test_any_column_may_name_the_groups(fit, name, labels, options, form):
    is_second, rssi = np.random.default_rng(1).random(700) < 0.4, fading(700) + 0.5
    log = {"day": "Mon", name: np.array(labels)[1 * is_second], "rssi": rssi - 9 * is_second}
    pd.DataFrame(log).to_csv("log.csv", index=False, **form)
    result = followed(fit, f"log.csv --kind db {options}")
    assert result["m"] == pytest.approx(mnk.fit(rssi[~is_second], kind="db").m)


def test_groups_in_a_matrix_and_by_two_columns(fit):
    node, band, rssi = np.arange(600) % 2, np.arange(600) // 300, fading(600)
    log = np.column_stack([node + 0.1, band, rssi - 9 * node - 12 * band])
    np.save("log.npy", log.astype("f4"))
    result = followed(fit, "log.npy --kind db --columns 3")
    assert result["m"] == pytest.approx(mnk.fit(rssi[:300:2], kind="db").m)


def test_a_numbered_receiver_or_a_setting_is_no_branch(fit):
    for column in (np.random.default_rng(0).integers(1, 4, 99), 14):
        pd.DataFrame({"x": column, "rssi": fading(99)}).to_csv("log.csv", index=False)
        with pytest.raises(SystemExit, match="not all alike"):
            fit("log.csv --kind db")


@pytest.mark.parametrize("first", ["north,", "north,timeout", "north,-70,late"])
def test_a_bad_first_row_is_not_the_header(fit, first):
    rows = [f"north,{value:g}" for value in fading(30)]
    rows[5:8] = ["North,-71", "north.,-72", "south,lost"]
    Path("log.csv").write_text("\n".join(["gateway,rssi", first, *rows]))
    result = fit("log.csv --kind db --where gateway=north --drop-bad-rows")
    assert (result["n"], result["dropped_lines"]) == (29, [2])


def test_a_row_with_too_many_fields_is_counted_against_the_others(fit):
    Path("log.csv").write_text("a,b\n" + "-70,-71\n-72,-74\n" * 9 + "-70,-71,-72\n")
    with pytest.raises(SystemExit, match=r"line 20 has 3 .* 2;"):
        fit("log.csv --kind db")


CLOCK = [f"2026-01-05T09:00:{row // 10:02}Z" for row in range(300)]


def alarms(draw, trials):
    rng, count = np.random.default_rng(0), 0
    for _ in range(trials):
        decibels, labels = draw(rng)
        values = np.round(decibels)[:, None]
        readings = Readings(values, np.arange(len(values)), "line", ["a"], labels={"x": labels})
        for group in pooled_labels(readings, readings.lines).values():
            count += differing_branch(values, group, 1) is not None
    return count / trials


def faded(rng, m=1):
    return 10 * np.log10(rng.gamma(m, 1 / m, 300))


def slow(rng):
    return 20 * np.log10(abs(lfilter([1], [1, -0.9], rng.normal(size=(400, 2)) @ [1, 1j])[100:]))


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: (faded(rng), rng.integers(5, size=300)),
        lambda rng: (slow(rng), np.arange(300) // 75),
        lambda rng: (faded(rng) - np.arange(300) / 10, np.array(CLOCK, "T")),
        lambda rng: (x := faded(rng), np.round(x + rng.normal(size=300))),
        lambda rng: (x := faded(rng), np.where(x < -5, "-", np.round(x).astype("T"))),
        lambda rng: (x := faded(rng, 8)[:60], np.round(x + rng.normal(size=60))),
        lambda rng: (x := faded(rng, 20), np.round(x)),
    ],
    ids=[
        "channels",
        "slow fading",
        "a clock",
        "an SNR",
        "an SNR with gaps",
        "a short SNR",
        "a copy",
    ],
)
def test_one_link_is_seldom_taken_for_groups(draw):
    assert alarms(draw, 100) <= 0.04


def test_many_spots_one_after_another_are_groups():
    spot = np.arange(300) // 10
    assert alarms(lambda rng: (faded(rng) + rng.normal(0, 6, 30)[spot], spot), 10) >= 0.9


def test_groups_that_differ_in_their_fading_alone():
    def draw(rng):
        group = rng.integers(2, size=300)
        return np.where(group, faded(rng) + 2, faded(rng, 5)), group

    assert alarms(draw, 20) >= 0.9


def test_markers_are_named_as_they_stand_in_the_file(fit):
    rssi = fading(400, m=3)
    stored = -rssi
    stored[::20], stored[1::40] = 255, 0
    np.savetxt("log.csv", stored, header="rssi", comments="")
    expected = mnk.fit(rssi[(stored > 0) & (stored < 255)], kind="db").m
    for options in ("", "--negate", "--negate --missing=255"):
        assert followed(fit, f"log.csv --kind db {options}")["m"] == pytest.approx(expected)
    assert "--missing=0)" in fit("log.csv --kind db --negate --missing=255")["notes"]
    np.savetxt("log.csv", rssi, header="rssi", comments="")
    assert "(leave out --negate)" in fit("log.csv --kind db --negate")["warnings"][0]


@pytest.mark.parametrize("kind", ["amplitudes", "powers"])
def test_a_marker_among_i_and_q(fit, kind):
    h = channel(200)
    h[::25], h[1] = -999.9 - 999.9j, 1
    np.save("iq.npy", np.column_stack([h.real, h.imag]).astype("f4"))
    result = followed(fit, f"iq.npy --iq --missing=0 --kind {kind}")
    assert result["m"] == pytest.approx(mnk.fit(abs(h[abs(h) < 9])).m, rel=1e-5)


def test_a_negative_marker_among_powers(fit):
    powers = abs(channel(99)) ** 2
    np.savetxt("p.csv", [*powers, -1, -1])
    expected = mnk.fit(powers, kind="powers").m
    assert followed(fit, "p.csv --kind powers")["m"] == pytest.approx(expected)


@pytest.mark.parametrize("options", ["", "--iq"])
def test_parts_that_are_not_neighbours(fit, options):
    h = channel(200, 2)
    pd.DataFrame(np.hstack([h.real, h.imag]), columns=["I 1", "I 2", "Q 1", "Q 2"]).to_csv("h.csv")
    result = followed(fit, f"h.csv {options}")
    assert result["m"] == pytest.approx(mnk.fit(abs(h), kind="amplitudes").m)


def test_a_stuck_branch_is_left_out_as_advised(fit):
    h = channel(200, 3)
    h[:, 1] = 1 + 1j
    np.save("h.npy", h)
    np.savetxt("h.csv", h.view(float))
    expected = mnk.fit(abs(h[:, [0, 2]]), kind="amplitudes").m
    for arguments in ("h.npy --axes position,antenna", "h.csv --iq --columns 1-6"):
        assert followed(fit, arguments)["m"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("spell", "delimiter"),
    [
        (str, ","),
        (lambda z: f" ({z.real:.18e}{z.imag:+.18e}j)", " "),
        (lambda z: f"({z.real}+{z.imag}j)", "\t"),
        (lambda z: f"{z.real} {'+-'[int(z.imag < 0)]} {abs(z.imag)}i", ","),
        (lambda z: f"{z.real}{z.imag:+}I".replace(".", ","), ";"),
    ],
)
def test_spellings_of_complex_numbers(fit, spell, delimiter):
    h = channel(30, 2)
    h[3] = 2j, 2
    rows = [delimiter.join(map(spell, row)) for row in h.tolist()]
    Path("h.txt").write_text("\n".join([*rows, delimiter.join(["(nan+nanj)", "1"])]))
    result = fit("h.txt --drop-bad-rows")
    assert result["m"] == pytest.approx(mnk.fit(abs(h), kind="amplitudes").m)
    assert result["dropped_lines"] == [31]


@pytest.mark.parametrize("field", ["1.5+2.5*I", "1.5 + 2.5im", "1.5+j2.5", '"(1.5,2.5)"', "2∠30°"])
def test_what_may_be_the_channel_is_not_passed_over(fit, field):
    Path("h.csv").write_text("h,temp\n" + "".join(f"{field},{t}\n" for t in abs(channel(9))))
    with pytest.raises(SystemExit, match=r"in column 1 \(h\) is not a plain number"):
        fit("h.csv")


def test_one_complex_number_does_not_turn_powers_into_amplitudes(fit):
    Path("p.csv").write_text("\n".join(map(str, [*abs(channel(9)), "2i"])))
    with pytest.raises(SystemExit, match="line 10 has a complex number among real ones"):
        fit("p.csv --kind powers")


@pytest.mark.parametrize(
    "below", [",,\n" * 48, ",,\n" * 49, ",,\n" * 50, "\n" * 49, "# x\n" * 49], ids=len
)
def test_a_labelled_summary_is_found_whatever_follows_it(fit, below):
    rows = "".join(f"r{i},{a:g},{b:g}\n" for i, (a, b) in enumerate(fading((700, 2))))
    Path("log.csv").write_text(f"row,a,b\n{rows}Max,-60,-61\n{below}")
    with pytest.raises(SystemExit, match="line 702 looks like a total"):
        fit("log.csv --kind db")


def test_a_node_called_sd_is_no_total(fit):
    (first, *_) = fit("three_links.csv --kind db --columns rssi")["warnings"]
    assert "column node:" in first and "--by node" in first


ROWS = "".join(f"n{i},{value:g}\n" for i, value in enumerate(fading(30)))
POWERS = abs(channel(30)) ** 2


@pytest.mark.parametrize(
    ("content", "options", "way_past", "n"),
    [
        (f"node,rssi\n{ROWS}Max,-70\n", "--kind db", "--keep-totals", 31),
        ("\n".join(map(str, [*POWERS, POWERS.sum()])), "--kind powers", "--keep-totals", 31),
        ("\n".join(map(str, [*POWERS, "2i"])), "", "--iq", 31),
        (f"boot\0\1\2\nnode,rssi\n{ROWS}", "--kind db", "--encoding latin-1", 30),
        (f"node,rssi\n{ROWS}" + 'x,"[1 2]"\n' * 40, "--kind db --columns 2", "--drop-bad-rows", 30),
    ],
    ids=["a label", "a sum", "a complex number", "noise", "lists"],
)
def test_a_refusal_that_is_a_guess_names_the_way_past_it(fit, content, options, way_past, n):
    Path("log.csv").write_text(content)
    with pytest.raises(SystemExit, match=way_past):
        fit(f"log.csv {options}")
    assert fit(f"log.csv {options} {way_past}")["n"] == n


def test_the_order_of_named_parts_may_be_insisted_on(fit):
    h = channel(200, 2)
    pd.DataFrame(h.view(float), columns=["I 1", "I 2", "Q 1", "Q 2"]).to_csv("h.csv", index=False)
    result = fit("h.csv --iq --columns 1-4")
    assert result["m"] == pytest.approx(mnk.fit(abs(h), kind="amplitudes").m)
    assert "--iq --columns" in result["warnings"][0]


@pytest.mark.parametrize(
    ("name", "level", "count"),
    [("RSRP", 90, 1), ("rx level", 60, 1), ("rssi", 15, 0), ("snr", 60, 0), ("rssi_dBuV", 60, 0)],
)
def test_a_received_power_far_above_any_other(fit, name, level, count):
    pd.DataFrame({name: fading(60, m=9, level=level)}).to_csv("log.csv", index=False)
    assert sum("--negate" in text for text in fit("log.csv --kind db")["warnings"]) == count


def test_the_outage_that_the_docs_quote(fit):
    page = (REPOSITORY / "docs/radio-data.md").read_text()
    (arguments,) = re.findall(r"\$ mnk outage (packets.csv .*) --plot", page)
    result = fit(arguments, "outage")
    outage, (low, high) = 100 * result["probability"][0], 100 * np.array(result["conf_int"][0])
    quoted = f"is {outage:.2f}%, with a 95% interval from {low:.2f} to {high:.2f}%"
    assert quoted in " ".join(page.split())
    assert (result["n"], result["warnings"]) == (278, [])
    assert low < 100 * gamma.cdf(10**-1.1, 1.5, scale=1 / 1.5) < high  # the law it was drawn from


def test_groups_in_a_log_that_is_examined_in_stretches(fit):
    node = np.random.default_rng(1).integers(3, size=30_000)
    log = {"time": [f"t{i}" for i in range(len(node))], "at": np.array(["a", "b", "c"])[node]}
    pd.DataFrame(log | {"rssi": fading(len(node)) - 5 * node}).to_csv("log.csv", index=False)
    (first, *_) = fit("log.csv --kind db")["warnings"]
    assert all(f"{name} with {sum(node == j):,} " in first for j, name in enumerate("abc"))
