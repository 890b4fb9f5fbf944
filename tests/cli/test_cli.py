import io
import json
import sys

import numpy as np
import pytest

import mnk
from mnk.cli import main

Y = [[1, 2], [2, 3], [1, 3], [3, 4]]
TEXT = "a,b\n1,2\n2,3\n1,3\n3,4\n"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "y.csv").write_text(TEXT)

    def call(command, stdin=""):
        monkeypatch.setattr(sys, "argv", ["mnk", *command.split()])
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        main()
        return capsys.readouterr()

    return call


def test_fit_as_text_and_json(run):
    result = mnk.fit(Y, "mme")
    assert run("fit y.csv --method MME").out == result.summary() + "\n"
    printed = json.loads(run("fit y.csv --method mme --json").out)
    for name in ("n", "m", "omega", "se", "loglik", "aic"):
        np.testing.assert_array_equal(printed[name], getattr(result, name))


def test_the_text_of_a_test(run):
    assert run("gof y.csv --method mme --resamples 9").out.splitlines() == [
        "MNK fit by mme: n = 4, k = 2, kind = cumulative",
        "",
        "       estimate  std. error  95% Wald interval",
        "m1      1.95205       1.608   0.3884 to 5.1038",
        "m2      4.94521       3.834     1.082 to 12.46",
        "omega       9.5       2.136   5.3135 to 13.686",
        "",
        "Each alone        m  mean power",
        "branch 1    1.31576        3.75",
        "branch 2    7.75598        5.75",
        "",
        "log-likelihood -6.9185, AIC 19.8369",
        "",
        "Goodness of fit, 9 bootstrap resamples",
        "",
        "                discrepancy  p-value",
        "SD symmetric         0.4942      0.7",
        "CD centred           0.2196      0.4",
        "WD wrap-around       0.3099      0.4",
    ]


@pytest.mark.parametrize(
    "option", ["--every 0", "--seed x", "--antennas 1,1", "--delimiter ab", "--res 1"]
)
def test_a_wrong_option_is_one_line_with_status_2(run, capsys, option):
    with pytest.raises(SystemExit, match="2"):
        run(f"fit y.csv {option}")
    assert capsys.readouterr().err.count("\n") == 1


def test_standard_input_and_dropped_rows(run):
    out, err = run("fit - --json --drop-bad-rows", TEXT + "0,1\n")
    assert (json.loads(out)["n"], json.loads(out)["dropped_lines"]) == (4, [6])
    assert "dropped 1 of 5 rows" in err


@pytest.mark.slow
def test_gof_and_its_plot(run, tmp_path):
    printed = json.loads(run("gof y.csv --json --seed 3 --resamples 99 --plot out/fit.pdf").out)
    assert printed["pvalue"] == mnk.gof(Y, n_resamples=99, rng=3).pvalue
    assert b"/FontFile2" in (tmp_path / "out/fit.pdf").read_bytes()


def test_a_warning_reaches_both_outputs(run):
    powers = "0.1\n0.3\n0.7\n150\n9000\n20000\n90000\n"
    assert "Wald intervals fail" in run("fit - --kind powers", powers).out
    out, err = run("fit - --kind powers --json", powers)
    assert json.loads(out)["on_bound"]
    assert "Wald intervals fail" in err


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("fit absent.csv", "absent.csv: No such file"),
        ("fit .", "Is a directory"),
        ("fit y.csv --columns b,a", "y.csv: lines 2, 3, 4, 5 have decreasing"),
        ("fit y.csv --columns z", "use 1 to 2, or one of a, b"),
        ("fit y.csv --plot y.csv", "must end in"),
        ("fit y.csv --level 95", "level"),
        ("fit y.csv --encoding klingon", "no encoding"),
        ("gof y.csv --resamples 0", "resamples"),
        ("replicate y.csv", "y.csv"),
    ],
)
def test_an_error_is_one_line(run, capsys, command, cause):
    with pytest.raises(SystemExit, match=rf"^mnk: error: .*{cause}[^\n]*$"):
        run(command)
    assert capsys.readouterr() == ("", "")
