import warnings

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mnk
from mnk.inference.methods import METHODS

Y = np.array([[1, 2], [2, 3], [1, 3], [3, 4]])
MLE = [1.88018766696, 5.46232850995]


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("mle", MLE),
        ("mle_mme", MLE),
        ("mle_cfe", MLE),
        ("mme", [1.9520547945, 4.9452054795]),
        ("cfe", [2.1115390795, 4.3397776703]),
    ],
)
def test_plain_fit(method, expected):
    result = mnk.fit(Y, method)
    assert_allclose(result.params, [*expected, 9.5], rtol=5e-11)
    assert result.loglik == pytest.approx(result.distribution.logpdf(Y).sum())
    assert result.aic == pytest.approx(6 - 2 * result.loglik)
    assert not (result.projected or result.on_bound or result.warnings)


@pytest.mark.parametrize("method", [name for name in METHODS if name not in ("cfe", "aee_cfe")])
@pytest.mark.parametrize("unit", [1e100, 1e-100, 1e140, 1e-140])
def test_extreme_units(method, unit):
    scaled, plain = mnk.fit(Y * unit, method), mnk.fit(Y, method)
    assert_allclose(scaled.m, plain.m, rtol=1e-10)
    assert_allclose(scaled.se, plain.se * [1, 1, unit**2], rtol=1e-10)
    assert scaled.loglik == pytest.approx(plain.loglik - Y.size * np.log(unit))


@pytest.mark.parametrize(
    "data",
    [
        (Y * 1e20).astype(np.float32),
        (Y * 100).astype(np.int16),
        (Y * 50).astype(np.uint8),
        Y.astype(">f8"),
        np.asfortranarray(Y, dtype=float),
        pd.DataFrame(Y, dtype="Int64"),
        Y.tolist(),
    ],
)
def test_any_container_and_type_and_the_input_is_untouched(data):
    before = np.array(data)
    assert_allclose(mnk.fit(data).m, MLE, rtol=1e-6)
    assert (np.asarray(data) == before).all()


def test_kinds_agree_and_each_has_its_own_likelihood():
    powers = np.diff(Y**2, prepend=0)
    for kind, data in [("powers", powers), ("amplitudes", np.sqrt(powers))]:
        result = mnk.fit(data, kind=kind)
        assert_allclose(result.m, MLE, rtol=1e-10)
        alpha, beta = result.distribution.alpha, result.omega / result.m[-1]
        law = stats.gamma(alpha, scale=beta)
        if kind == "amplitudes":
            law = stats.nakagami(alpha, scale=np.sqrt(alpha * beta))
        assert result.loglik == pytest.approx(law.logpdf(data).sum())


def test_nearly_constant():
    assert mnk.fit([1000, 1001, 1002]).m == pytest.approx([375750.51], abs=0.005)
    assert mnk.fit(1e9 + np.arange(3)).m == pytest.approx([3 / 8 * 1e18], rel=1e-5)
    powers = mnk.MNK([1e16, 3e16]).rvs(4000, rng=0, kind="powers")
    assert_allclose(mnk.fit(powers, kind="powers").m, [1e16, 3e16], rtol=0.1)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("data", [[[1, 2]] * 3, [0.1] * 7, [[0.1, 0.7, 1.3]] * 50_000])
def test_constant(method, data):
    with pytest.raises(ValueError, match="no finite estimate exists"):
        mnk.fit(data, method)


def test_constant_total_defeats_only_the_mme():
    powers = [[1, 3], [2, 2], [3, 1]]
    assert np.isfinite(mnk.fit(powers, kind="powers").se).all()
    with pytest.raises(ValueError, match=r"total power.*use method 'mle'"):
        mnk.fit(powers, "mme", kind="powers")


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ([0, 1], "a zero"),
        ([1, 1], "a tie"),
        ([2, 1], "decreasing.*kind"),
        ([1, np.nan], "a missing"),
        ([1, None], "a missing"),
        ([1, np.inf], "a missing"),
        ([-1, 2], "a negative"),
    ],
)
@pytest.mark.parametrize("function", [mnk.fit, mnk.gof])
def test_a_bad_row_is_named(function, row, cause):
    with pytest.raises(ValueError, match=f"row 4 has {cause}"):
        function([*Y.tolist(), row])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.ma.masked_equal(Y, 4), "row 3 has a missing"),
        (pd.DataFrame({"a": [1, 2], "b": pd.array([2, None])}), "row 1 has a missing"),
        (pd.DataFrame({"Unnamed: 0": [1, 2], "a": [3, 5]}), "saved index"),
        ([[1, 2], [3]], "rectangular"),
        (Y * 1j, "modulus"),
        ([["a", "b"], ["c", "d"]], "real numbers"),
        ([[1, 2]], "2 or more rows"),
        ([], "2 or more rows"),
        (Y * 1e200, "change the unit"),
        (np.ones((2, 300)), "branches exceed"),
        (np.broadcast_to(np.float32(1), (10**10, 2)), "exceed the limit"),
    ],
)
def test_bad_data(data, cause):
    with pytest.raises(mnk.DataError, match=cause):
        mnk.fit(data)


def test_too_few_rows_are_pointed_out():
    with pytest.warns(mnk.EstimateWarning, match="transposed"):
        mnk.fit(Y.T, kind="powers")
    with warnings.catch_warnings(action="ignore"):
        assert "only 3 rows" in mnk.fit([1000, 1001, 1002], "mle_bc").warnings[0]


def test_below_the_bound():
    with pytest.warns(mnk.EstimateWarning, match="Wald intervals fail"):
        result = mnk.fit([0.1, 0.3, 0.7, 150, 9000, 20000, 90000], kind="powers")
    assert result.m.tolist() == [0.5]
    assert result.on_bound
    assert "bound" in result.summary()


@pytest.mark.parametrize("method", ["cfe", "aee_cfe"])
def test_degenerate_cfe(method):
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = mnk.fit(Y / 2, method)
    assert "mean log-power" in str(caught[0].message)
    assert "'mle' or 'ufe'" in str(caught[0].message)
    assert result.projected
    for powers in ([[0.5, 1], [2, 3]], [[1, 1], [1, 3]]):  # a mean log of 0, or within rounding
        with pytest.raises((ValueError, mnk.EstimateWarning), match=r"log-power.*'mle' or 'ufe'"):
            mnk.fit(powers, method, kind="powers")


def test_the_cfe_warns_near_unit_power_and_not_away_from_it():
    for n in (50, 50_000):
        powers = mnk.MNK([5.07, 10.43], 1.95).rvs(n, rng=0, kind="powers")
        with pytest.warns(mnk.EstimateWarning, match="mean log-power"):
            mnk.fit(powers / powers.mean(axis=0), "aee_cfe", kind="powers")
        assert not mnk.fit(powers * 100, "aee_cfe", kind="powers").warnings


@pytest.mark.slow
def test_standard_errors_and_intervals():
    result = mnk.fit(mnk.MNK([1.5, 3], 2).rvs(2000, rng=0))
    assert_allclose(result.cov, np.linalg.inv(result.distribution.fisher_information()) / 2000)
    assert_allclose(result.se**2, result.cov.diagonal())
    wald = result.conf_int(0.9)
    assert_allclose(wald.T, stats.norm.interval(0.9, result.params, result.se))
    bootstrap = result.conf_int(0.9, method="bootstrap", rng=0)
    assert (abs(bootstrap - wald) < 0.25 * result.se[:, None]).all()
    with pytest.raises(ValueError, match="level"):
        result.conf_int(95)
    with pytest.raises(ValueError, match="too few"):
        result.conf_int(method="bootstrap", n_resamples=10)


@pytest.mark.slow
def test_bootstrap_intervals_cover_next_to_the_bound():
    model, rng = mnk.MNK([0.51, 1.0]), np.random.default_rng(0)
    with warnings.catch_warnings(action="ignore", category=mnk.EstimateWarning):
        fits = [
            mnk.fit(powers, kind="powers")
            for powers in model.rvs((200, 50), rng=rng, kind="powers")
        ]
    lower, upper = np.array(
        [f.conf_int(method="bootstrap", n_resamples=99, rng=rng)[0] for f in fits]
    ).T
    assert ((lower <= 0.51) & (upper >= 0.51)).mean() > 0.9


def test_ground_beef_against_fitdistrplus(reference_data):
    serving = pd.read_csv(reference_data / "tables/groundbeef.csv")
    assert mnk.fit(serving, "mme", kind="powers", check=False).m == pytest.approx(
        [4.22848617], abs=1e-8
    )
    result = mnk.fit(serving, kind="powers", check=False)
    assert result.m == pytest.approx([4.008339], abs=1e-6)
    assert result.se[0] == pytest.approx(0.341913, abs=1e-6)


def test_the_bootstrap_interval_is_the_basic_one_on_the_log_scale():
    result = mnk.fit(mnk.MNK([3, 7], 2).rvs(15, rng=0), "mme")
    refits = [mnk.fit(y, "mme").params for y in result.distribution.rvs((39, 15), rng=1)]
    expected = result.params**2 / [np.max(refits, axis=0), np.min(refits, axis=0)]
    assert_allclose(result.conf_int(method="bootstrap", n_resamples=39, rng=1), expected.T)


def test_a_projected_start_is_remembered():
    powers = [0.5, 0.6, 0.7, 0.8, 0.9, 1, 1.1, 1.2, 1.3, 30]
    with warnings.catch_warnings(action="ignore"):
        start, end = (mnk.fit(powers, method, kind="powers") for method in ("mme", "aee_mme"))
    assert start.on_bound and start.projected
    assert end.projected and not end.on_bound


def test_the_estimate_cannot_be_overwritten():
    with pytest.raises(ValueError, match="read-only"):
        mnk.fit(Y).m[0] = 9
