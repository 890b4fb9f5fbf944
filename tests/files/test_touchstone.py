"""Touchstone files give the coefficients that were written, in each of the format's forms."""

from pathlib import Path

import numpy as np
import pytest
from scipy import stats

S = np.random.default_rng(0).normal(size=(40, 4, 4, 2)) @ [0.1, 0.1j]  # by frequency, to and from
FORMS = {
    "RI": lambda z: (z.real, z.imag),
    "MA": lambda z: (abs(z), np.angle(z, deg=True)),
    "DB": lambda z: (20 * np.log10(abs(z)), np.angle(z, deg=True)),
}
TWO_PORTS = [[(0, 0), (1, 0), (0, 1), (1, 1)]]
VERSION_2 = "[Version] 2.0\n# GHz S MA R 50\n[Number of Ports] {}\n{}\n[Network Data]\n"


def records(layout, form="MA"):
    """`layout` has the parameters on each line of a record."""
    return "".join(
        (" " if place else f"{2400 + row} ")
        + " ".join(f"{number:.9g}" for pair in line for number in FORMS[form](matrix[pair]))
        + " ! a remark\n"
        for row, matrix in enumerate(S)
        for place, line in enumerate(layout)
    )


def assert_is_s21(result):
    powers = abs(S[:, 1, 0]) ** 2
    expected = [len(powers), stats.gamma.fit(powers, floc=0)[0], powers.mean()]
    assert [result["n"], *result["m"], result["omega"]] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *(("a.s2p", f"! x\n# MHz S {form} R 50\n" + records(TWO_PORTS, form)) for form in FORMS),
        ("a.S2P", "#\n" + records(TWO_PORTS)),
        ("a.txt", "# r 75 db hz s\n# RI\n" + records(TWO_PORTS, "DB")),
        ("a.s2p", "# MHz\n" + records(TWO_PORTS) + "2400 .7 .6 69 .4\n2410 2.7 .5 -33 .4\n"),
        ("a.s4p", "# MHz\n" + records([[(i, j) for j in range(4)] for i in range(4)])),
        (
            "a.ts",
            VERSION_2.format(2, "[Two-Port Data Order] 12_21\n[Reference]\n50 75")
            + records([[(0, 0), (0, 1)], [(1, 0), (1, 1)]])
            + "[Noise Data]\n2400 .7 .6 69 .4\n[End]\n",
        ),
        (
            "a.ts",
            VERSION_2.format(3, "[Matrix Format] Lower")
            + records([[(i, j) for j in range(i + 1)] for i in range(3)]),
        ),
    ],
    ids=[*FORMS, "defaults", "any order", "noise", "four ports", "version 2", "lower"],
)
def test_the_advice_gives_the_transmission(fit, name, content):
    Path(name).write_text(content)
    with pytest.raises(SystemExit, match="for S21") as error:
        fit(name)
    assert_is_s21(fit(f"{name} {str(error.value).partition(', use ')[2]}"))


def test_the_sweep_in_decibels(fit):
    for flags in ("--columns 4,5 --iq", "--columns 4 --kind db"):
        assert fit(f"sweep_db.s2p {flags}")["m"] == pytest.approx([4.305], abs=1e-3)


@pytest.mark.parametrize("flags", ["4,5 --kind db", "5,6 --iq", "5,4 --iq", "4 --kind powers"])
def test_an_angle_or_a_wrong_unit_is_never_fitted(fit, flags):
    with pytest.raises(SystemExit, match="decibels and angles; for S21, use --columns 4,5 --iq"):
        fit(f"sweep_db.s2p --columns {flags}")


def test_an_analysers_own_names_for_the_columns(fit):
    names = "!freq ReS11 ImS11 ReS21 ImS21 ReS12 ImS12 ReS22 ImS22\n"
    Path("a.s2p").write_text("# Hz S RI R 50\n" + names + records(TWO_PORTS, "RI"))
    assert_is_s21(fit("a.s2p --columns ReS21,ImS21 --iq"))


def test_records_that_do_not_suit_the_ports(fit):
    Path("a.ts").write_text(VERSION_2.format(1, "") + records(TWO_PORTS))
    with pytest.raises(SystemExit, match=r"line 6 .* 9 numbers, not 3"):
        fit("a.ts --columns 4,5 --iq")


def test_a_tables_units_are_no_option_line(fit):
    table = np.column_stack([np.arange(40), 20 * np.log10(abs(S[:, 1, 0]))])
    np.savetxt("a.txt", table, header="MHz dB")
    assert_is_s21(fit("a.txt --columns 2 --kind db"))
