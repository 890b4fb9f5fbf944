import tracemalloc

import numpy as np
import pytest
from scipy import stats

import mnk
from mnk.inference.bootstrap import Fitted, null_statistics, p_values
from mnk.inference.discrepancy import batch_squared_discrepancy
from mnk.inference.methods import METHODS
from mnk.replication.simulation.rejections import draw_population


def test_squared_not_rooted():
    expected = {"SD": 23 / 18, "CD": 25 / 144, "WD": 17 / 36}
    assert mnk.squared_discrepancy([[0.5, 0.5]]) == pytest.approx(expected)


@pytest.mark.parametrize("n", [1, 2, 3, 8, 47])
@pytest.mark.parametrize("k", [1, 2, 5])
def test_discrepancies_against_scipy_and_the_double_sum(n, k):
    batch = np.random.default_rng(0).random((k, 3, n))
    for w, (sd, cd, wd) in zip(
        batch.transpose(1, 2, 0), batch_squared_discrepancy(batch), strict=True
    ):
        pairs = (1 - abs(w[:, None] - w[None])).prod(axis=-1).mean()
        single = (1 + 2 * w - 2 * w**2).prod(axis=1).mean()
        assert sd == pytest.approx((4 / 3) ** k - 2 * single + 2**k * pairs)
        assert cd == pytest.approx(stats.qmc.discrepancy(w, method="CD"))
        assert wd == pytest.approx(stats.qmc.discrepancy(w, method="WD"))


@pytest.mark.parametrize("w", [[[0.5, 1.1]], [[np.nan, 0.5]], [0.5], [[]]])
def test_bad_points(w):
    with pytest.raises(ValueError, match="w "):
        mnk.squared_discrepancy(w)


def test_result_is_the_root_at_the_fitted_gamma_transform():
    powers, seen = mnk.MNK([1.5, 4], 3).rvs(40, rng=0, kind="powers"), []
    test = mnk.gof(powers, "mme", kind="powers", n_resamples=999, rng=1, progress=seen.append)
    model = test.fit.distribution
    w = stats.gamma.cdf(powers, model.alpha, scale=model.omega / model.m[-1])
    assert test.statistic["CD"] == pytest.approx(np.sqrt(stats.qmc.discrepancy(w)))
    assert (
        test.pvalue["CD"]
        == (1 + (test.null_distribution["CD"] >= test.statistic["CD"]).sum()) / 1000
    )
    assert sum(seen) == 999
    assert test.pvalue == mnk.gof(powers, "mme", kind="powers", n_resamples=999, rng=1).pvalue


@pytest.mark.parametrize("method", ["mme", "mle"])
@pytest.mark.slow
def test_null_against_a_plain_loop_that_refits(method):
    rng, loop = np.random.default_rng(0), []
    for powers in rng.gamma([4, 3], 2, (600, 30, 2)):
        model = mnk.fit(powers, method, kind="powers", check=False).distribution
        w = stats.gamma.cdf(powers, model.alpha, scale=model.omega / model.m[-1])
        loop.append(np.sqrt(stats.qmc.discrepancy(w)))
    null = null_statistics(
        Fitted(np.array([4.0, 3.0]), 14, 30, METHODS[method]), resamples=3000, rng=rng
    )
    assert stats.ks_2samp(loop, null[:, 1]).pvalue > 1e-4


def test_no_exceedance_is_never_zero():
    powers = np.random.default_rng(0).random((60, 2)) + np.repeat([[1], [9]], 30, axis=0)
    assert set(mnk.gof(powers, kind="powers", rng=0, check=False).pvalue.values()) == {0.0005}
    assert p_values(np.ones(1), np.array([[0], [np.nan], [0]])) == [0.5]


@pytest.mark.parametrize("resamples", [0, -1, 9.5, 10**7])
def test_bad_resamples(resamples):
    with pytest.raises(ValueError, match="resamples"):
        mnk.gof([1, 2, 4], n_resamples=resamples)


@pytest.mark.parametrize("m", [[1, 1.05], [1, 1.02], [2, 2.05, 2.1]])
def test_tiny_increments(m):
    test = mnk.gof(mnk.MNK(m).rvs(50, rng=0, kind="powers"), kind="powers", n_resamples=499, rng=0)
    assert test.n_failed == 0
    assert all(0.002 < p <= 1 for p in test.pvalue.values())


def test_null_where_the_draws_underflow():
    rng = np.random.default_rng(0)
    tiny, small = (
        null_statistics(
            Fitted(np.array([1, shape]), 1.0, 50, METHODS["mle"]), resamples=2000, rng=rng
        )[:, 1]
        for shape in (1e-4, 0.02)
    )
    assert np.median(tiny) == pytest.approx(np.median(small), rel=0.05)


def test_degenerate_fits_and_huge_bootstraps_are_refused():
    with pytest.raises(ValueError, match=r"cannot bootstrap.*'mle'"):
        mnk.gof(np.array([[1, 2], [2, 3], [1, 3], [3, 4]]) / 2, "cfe")
    with pytest.raises(ValueError, match="too large"):
        mnk.gof(np.arange(1, 200_000), check=False, n_resamples=10**6, full_size=True)


def test_memory_is_linear_in_n():
    y = mnk.MNK([1.5, 3]).rvs(2000, rng=0)
    tracemalloc.start()
    mnk.gof(y, n_resamples=2, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2000**2 * 8 / 4


def test_the_alternatives_have_their_stated_parameters():
    def powers(**scenario):
        return draw_population(scenario, 200_000, np.random.default_rng(0)).powers()

    assert np.corrcoef(powers(correlation=0.6).T)[0, 1] == pytest.approx(0.6, abs=0.01)
    assert (10 * np.log10(powers(lognormal_db=3))).std() == pytest.approx(3, rel=0.01)
    rice = stats.rice(np.sqrt(2 * 3), scale=np.sqrt(0.5))
    assert stats.kstest(np.sqrt(powers(rician_k=3)[:, 0]), rice.cdf).pvalue > 1e-4


def test_gof_refits_by_its_own_method():
    y = mnk.MNK([2, 5], 40).rvs(30, rng=0)
    for method in ("mme", "aee_cfe"):
        test = mnk.gof(y, method, n_resamples=5, rng=1)
        resamples = test.fit.distribution.rvs((5, 30), rng=1)
        again = [mnk.gof(sample, method, n_resamples=1).statistic["SD"] for sample in resamples]
        assert test.null_distribution["SD"] == pytest.approx(again)
