"""Fits of dependent rows, against a jackknife by hand."""

import re

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mnk
from fading import Law, smoothed

DECIBELS = Law(2).decibels(np.random.default_rng(0), 3000, rate=30)


@pytest.mark.parametrize("options", [{}, {"normalise": True}, {"method": "aee_mme"}])
def test_the_errors_are_those_of_leaving_out_each_tenth(options):
    result = mnk.fit(DECIBELS, kind="db", **options)
    rests = [np.delete(DECIBELS, rows, axis=0) for rows in np.split(np.arange(3000), 10)]
    logs = np.log([mnk.fit(rest, kind="db", check=False, **options).params for rest in rests])
    by_hand = 9 * np.cov(logs.T, bias=True) * np.outer(result.params, result.params)
    assert_allclose(result.cov, by_hand, atol=1e-12)
    half_width = stats.t.ppf(0.95, 9) * np.sqrt(by_hand.diagonal())
    assert_allclose(result.conf_int(0.9)[:, 1] - result.params, half_width, atol=1e-12)
    assert (result.interval, result.warnings) == ("jackknife", ())
    assert "95% jackknife interval" in result.summary()


@pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")
def test_independent_or_unchecked_rows_keep_walds_interval():
    shuffled = mnk.fit(np.random.default_rng(0).permutation(DECIBELS), kind="db")
    unchecked = mnk.fit(DECIBELS, kind="db", check=False)
    assert shuffled.interval == unchecked.interval == "wald"
    assert_allclose(shuffled.conf_int(), unchecked.conf_int())


def test_what_needs_independent_rows_still_warns():
    with pytest.warns(mnk.EstimateWarning, match="dependent"):
        assert mnk.gof(DECIBELS[:, 0], kind="db", n_resamples=1).fit.warnings
    result = mnk.fit(DECIBELS[:, 0], kind="db")
    with pytest.warns(mnk.EstimateWarning, match="dependent"):
        result.conf_int(0.5, method="bootstrap", n_resamples=3)
    with pytest.warns(mnk.EstimateWarning) as caught:
        mnk.fit(np.repeat(DECIBELS[::200, 0], 30), kind="db")
    assert "few fades" in str(caught[-1].message)


@pytest.mark.parametrize(("normalise", "estimated"), [(False, 3), (True, 2)])
def test_the_worth_that_is_printed_is_that_of_the_interval_below_it(normalise, estimated):
    result, unchecked = (
        mnk.fit(DECIBELS, kind="db", normalise=normalise, check=check) for check in (True, False)
    )
    worth = 3000 * (unchecked.se[:estimated] / result.se[:estimated]) ** 2
    rows = re.findall(r"(?m)^(?:m\d|omega) .* to \S+ +(\S+)$", result.summary())
    assert "independent rows" in result.summary()
    assert list(map(float, rows)) == pytest.approx(worth, rel=0.05)
    assert "worth" not in unchecked.summary()


def test_the_interval_allows_for_the_bias_of_a_local_mean():
    rng = np.random.default_rng(0)
    fits = [mnk.fit(smoothed(rng, 50_000), kind="powers", local_mean=201) for _ in range(10)]
    lower, upper = np.transpose([fit.conf_int()[0] for fit in fits])
    assert np.mean([fit.m for fit in fits]) > 1.01  # the bias that there is to allow for
    assert np.sum((lower < 1) & (upper > 1)) >= 9 and np.median(upper - lower) < 0.15


@pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")
def test_an_estimate_on_its_bound_keeps_an_error():
    result = mnk.fit(3 * DECIBELS[:, 0], kind="db")
    assert result.on_bound and result.interval == "jackknife"
    assert result.se[0] == mnk.fit(3 * DECIBELS[:, 0], kind="db", check=False).se[0]
    assert result._worth[0] == result._worth[1] < 1000  # and not all 3,000 rows
