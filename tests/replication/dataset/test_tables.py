"""A cell's table and sweep against SciPy and the public functions."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import mnk
from mnk import DataError
from mnk.inference.bootstrap import Fitted, null_statistics
from mnk.inference.methods import METHODS, PAPER
from mnk.replication.dataset.detail import bootstrap_tests, six_fits
from mnk.replication.dataset.samples import Channel
from mnk.replication.dataset.sweep import share_rejected, sweep
from mnk.replication.documents.detail import detail_table
from mnk.replication.documents.markup import rich
from mnk.seeds import stream

pytestmark = pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")
POWERS = np.random.default_rng(0).gamma([2, 3], 4, (25, 2))
CELL = {"name": "c", "source": "a/h.npy", "subcarrier": 0, "antennas": [3, 1], "positions": 25}


def detail(powers):
    fits = pd.DataFrame(six_fits(powers))
    return pd.concat(
        [fits, pd.DataFrame(bootstrap_tests(powers, fits, cell="c", resamples=99, seed=7))]
    )


@pytest.fixture(scope="module")
def rows():
    return detail(POWERS)


@pytest.mark.parametrize("label", PAPER)
def test_each_column(rows, label):
    found = rows[rows.estimator == label].set_index("quantity").value
    alpha, beta = np.array([found.m1, found.m2 - found.m1]), POWERS.sum(axis=1).mean() / found.m2
    assert alpha.cumsum() == pytest.approx(mnk.fit(POWERS, label, kind="powers").m)
    jacobian = np.log(2 * np.sqrt(POWERS.cumsum(axis=1))).sum()
    assert found.loglik == pytest.approx(
        stats.gamma.logpdf(POWERS, alpha, scale=beta).sum() + jacobian
    )
    w = stats.gamma.cdf(POWERS, alpha, scale=beta)
    null = null_statistics(
        Fitted(alpha, beta * found.m2, 25, METHODS[label.lower()]),
        resamples=99,
        rng=stream(7, "bootstrap", "c", label),
    )
    for name, column in [("CD", 1), ("WD", 2)]:
        assert found[f"{name}_stat"] ** 2 == pytest.approx(stats.qmc.discrepancy(w, method=name))
        assert found[f"{name}_p"] == (1 + (null[:, column] >= found[f"{name}_stat"]).sum()) / 100


def texts(table):
    return {rich(row[0]).html: row[1:] for group in table.groups for row in group}, " ".join(
        rich(note).html for note in table.notes
    )


def test_the_typeset_table_shows_those_values(rows):
    facts = {"cell": CELL, "total": 900, "positions": [0] * 25, "zeros": [4], "outliers": [5, 6]}
    body, notes = texts(detail_table(rows, facts, 99, is_paper_cell=False))
    for title, quantity in {
        "Log-likelihood": "loglik",
        "Estimated <i>m</i><sub>2</sub>": "m2",
        "CD <i>p</i>-value": "CD_p",
        "WD statistic": "WD_stat",
    }.items():
        assert body[title] == [
            f"{v:.4f}".replace("-", "−") for v in rows.value[rows.quantity == quantity]
        ]
    for words in (
        "h.npy, at 25 of its 900 positions, evenly",
        "zero: position 4.",
        "outlying: positions 5, 6.",
        "99 bootstrap",
    ):
        assert words in notes
    assert not {"Degenerate", "Undefined", "De Bast", "choice"} & set(
        notes.replace(":", " ").split()
    )


def test_a_degenerate_fit_is_marked_and_not_tested():
    rows = detail(np.array([[1, 3], [4, 5], [1, 8], [9, 7]]) / 4)
    facts = {"cell": CELL, "total": 4, "positions": [0] * 4, "zeros": [], "outliers": []}
    table = detail_table(rows, facts, 99, is_paper_cell=True)
    body, notes = texts(table)
    marked = ["†" in rich(label).html for label in table.header[1:]]
    assert marked == [p == "" for p in body["SD <i>p</i>-value"]]
    assert marked[3] and not marked[0]
    assert "†Degenerate" in notes and "this project’s choice" in notes


def test_the_sweep_against_gof():
    block = np.sqrt(np.random.default_rng(1).gamma(2, size=(20, 3, 2)))
    swept = sweep(Channel(CELL | {"positions": 20}, 20, block, block[:0]), 59, 7)
    for row in swept.itertuples():
        powers, rng = block[:, :, row.subcarrier] ** 2, stream(7, "sweep", "c", row.subcarrier)
        test = mnk.gof(powers / powers.mean(axis=0), kind="powers", n_resamples=59, rng=rng)
        assert (row.m3, row.SD_p, row.n) == pytest.approx((test.fit.m[2], test.pvalue["SD"], 20))
        assert [row.m1_lower, row.m1_upper] == pytest.approx(
            test.fit.conf_int(method="bootstrap", n_resamples=59, rng=rng)[0]
        )
        assert row.correlation == pytest.approx((np.corrcoef(powers.T).sum() - 3) / 6)


def test_rejections_are_counted_at_five_percent():
    swept = pd.DataFrame(
        {f"{name}_p": [0.05, 0.0501, 0.099, 0.01, np.nan] for name in ("SD", "CD", "WD")}
    )
    assert {(row["rejected"], row["tested"], row["share"]) for row in share_rejected(swept)} == {
        (2, 4, 0.5)
    }


def test_the_sweep_counts_what_it_left_out_and_has_intervals_from_few_resamples():
    block = np.sqrt(POWERS)[:, :, None].copy()
    block[:2, 0], block[9, 1] = 0, 99
    channel = Channel(CELL | {"outlier_fence": 9}, 25, block, block[:0])
    (row,) = sweep(channel, 19, 7).itertuples()
    assert (row.n, row.zeros, row.outliers) == (22, 2, 1) and row.m1_lower < row.m1_upper < np.inf
    with pytest.raises(DataError, match="no subcarrier can be fitted"):
        sweep(channel._replace(coefficients=0 * block), 19, 7)


def test_rounded_decibels_are_allowed_for_in_the_fits_the_tests_and_the_sweep():
    decibels = 2 * np.round(5 * np.log10(POWERS))
    powers = 10 ** (decibels / 10)
    fits = pd.DataFrame(six_fits(powers, 2.0))
    tests = pd.DataFrame(
        bootstrap_tests(powers, fits, cell="c", resamples=19, seed=7, resolution=2.0)
    )
    found = pd.concat([fits, tests]).set_index(["estimator", "quantity"]).value["MLE_MME"]
    rng = stream(7, "bootstrap", "c", "MLE_MME")
    test = mnk.gof(decibels, "mle", kind="db", n_resamples=19, rng=rng)
    assert (found.m2, found.CD_p) == pytest.approx((test.fit.m[1], test.pvalue["CD"]))
    assert found.CD_stat == pytest.approx(test.statistic["CD"])
    block = np.sqrt(powers)[:, :1, None]
    swept = sweep(Channel(CELL | {"kind": "db"}, 25, block, block[:0]), 19, 7)
    assert swept.m1[0] == pytest.approx(mnk.fit(decibels[:, :1], "mle", kind="db").m[0])


def test_an_undefined_fit_is_not_tested_and_failed_refits_are_counted(rows, monkeypatch):
    def run_tests(*_, **__):
        return np.ones(3), np.array([[0, 0, 0], [np.nan] * 3, [np.nan] * 3]), 10

    monkeypatch.setattr("mnk.replication.dataset.detail.run_tests", run_tests)
    fits = rows.assign(value=rows.value.where(rows.estimator != "CFE"))
    tests = pd.DataFrame(bootstrap_tests(POWERS, fits, cell="c", resamples=3, seed=7))
    found = tests.set_index(["estimator", "quantity"]).value
    assert found["CFE"].isna().all()
    assert found["MME"][["failed_refits", "resample_size", "SD_p"]].tolist() == [2, 10, 3 / 4]


def test_a_fits_time_is_the_median_of_its_calls(monkeypatch):
    times = itertools.cycle([1, 2, 2, 3, 90])
    monkeypatch.setattr("mnk.replication.dataset.detail.cpu_milliseconds", lambda call: next(times))
    assert {row["value"] for row in six_fits(POWERS) if row["quantity"] == "elapsed_ms"} == {2}
