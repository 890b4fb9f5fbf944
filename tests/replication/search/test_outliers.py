"""Every outlier rule of the search against SciPy, on one pair of antennas at a time."""

import itertools

import numpy as np
import pytest
from scipy import stats

from mnk.replication.search.absent import relative_powers
from mnk.replication.search.outliers import explain, outlier_rules


def fences(x):
    lower, upper = np.percentile(x, [25, 75])
    beyond_a_quartile = (x - np.clip(x, lower, upper)) / stats.iqr(x)
    mads = (x - np.median(x)) / stats.median_abs_deviation(x, scale="normal")
    for words, score, reaches in [
        ("interquartile ranges beyond a quartile", beyond_a_quartile, [1.5, 3]),
        ("standard deviations from the mean", stats.zscore(x), [2, 2.5, 3]),
        ("sample standard deviations from the mean", stats.zscore(x, ddof=1), [2, 2.5, 3]),
        ("scaled MADs from the median", mads, [2.5, 3, 3.5]),
    ]:
        for reach in reaches:
            yield f"over {reach} {words}", abs(score) > reach
            yield f"over {reach} {words}, upwards", score > reach


def expected_rules(pair):
    y = np.sqrt(pair.cumsum(axis=0))
    for subject, columns in {
        "either antenna’s power": pair,
        "either antenna’s amplitude": np.sqrt(pair),
        "either antenna’s power in decibels": 10 * np.log10(pair),
        "the last column of Y": y[1:],
        "either column of Y": y,
        "the last column of Y²": y[1:] ** 2,
        "either column of Y²": y**2,
    }.items():
        flags = [dict(fences(column)) for column in columns]
        for rule in flags[0]:
            yield f"{subject} lies {rule}", np.any([one[rule] for one in flags], axis=0)


@pytest.mark.parametrize("count", [12, 150])
def test_every_rule_on_both_orders_of_a_pair(count):
    powers = np.exp(0.2 * np.random.default_rng(0).standard_t(3, (3, count)))
    found = dict(outlier_rules(powers))
    for pair in itertools.permutations([0, 2]):
        expected = dict(expected_rules(powers[[*pair]]))
        assert found.keys() == expected.keys()
        assert [rule for rule in found if (found[rule][pair] != expected[rule]).any()] == []


@pytest.mark.parametrize(
    ("left_out", "words"),
    [
        ([7], "either antenna’s power lies over 1.5 interquartile ranges beyond a quartile"),
        ([18, 19], "they come last"),
        ([0, 1], "they come first"),
        ([7, 19], "the total power is largest"),
        ([0, 4], "the total power is smallest"),
        ([3], None),
    ],
)
def test_the_rules_that_explain(left_out, words):
    powers = np.tile(np.linspace(0.9, 1.1, 20), (2, 1))
    powers[1, 7], powers[:, 4] = 1.3, 0.905
    assert explain(powers, np.isin(np.arange(20), left_out)) == words


def test_an_explanation_takes_the_antennas_in_their_order():
    powers = np.exp(0.2 * np.random.default_rng(0).standard_t(3, (2, 150)))
    expected = dict(expected_rules(powers))
    for measure in ("2 standard deviations from the mean", "2.5 scaled MADs from the median"):
        left_out = expected[f"either column of Y lies over {measure}"]
        assert (expected[explain(powers, left_out)] == left_out).all()


def test_a_weak_coefficient_is_not_taken_for_a_zero():
    for weak, is_zero in [(0, True), (np.inf, True), (1e-12, False)]:
        powers = relative_powers(np.array([[1, 2, 3, 4], [2, weak, 3, 1]]))
        assert ("zero or missing" in explain(powers, np.arange(4) == 1)) == is_zero
