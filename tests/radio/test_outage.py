"""The outage, against SciPy's generalised gamma law, exact outages and counts."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import mnk
from mnk.radio.alpha_mu import fit_alpha_mu
from mnk.replication.simulation.combined import Rayleigh, outage_study, true_outages

pytestmark = pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")
POWERS = mnk.MNK([1, 3], 5).rvs(400, rng=0, kind="powers")


@pytest.mark.parametrize(("mu", "c"), [(1, 1), (0.4, 3), (8, 0.4)])
def test_the_fit_is_scipys_maximum(mu, c):
    powers = stats.gengamma(mu, c).rvs(500, random_state=0)
    law = fit_alpha_mu(np.log(powers))
    best = optimize.minimize(
        lambda p: -stats.gengamma.logpdf(powers, *np.exp(p[:2]), scale=np.exp(p[2])).sum(),
        [np.log(mu), np.log(c), 0],
    ).x
    theirs, levels = stats.gengamma(*np.exp(best[:2]), scale=np.exp(best[2])), [0.001, 0.1, 0.9]
    assert_allclose(law.cdf(np.log(theirs.ppf(levels))), levels, rtol=2e-3)
    assert_allclose(law.cdf(law.quantile(np.array(levels))), levels)


def test_a_lognormal_sum_is_the_limit():
    decibels = stats.norm(-70, 5).ppf((np.arange(2000) + 0.5) / 2000)
    found = mnk.outage(decibels, kind="db", check=False)
    assert_allclose(found.threshold, stats.norm(-70, 5).ppf([0.5, 0.1, 0.01, 0.001]), atol=0.15)


def test_each_kind_has_thresholds_in_its_own_unit():
    thresholds, total = np.array([0.5, 2, 6]), POWERS.sum(axis=1)
    found = mnk.outage(POWERS, thresholds, kind="powers")
    assert_allclose(found.observed, (total[:, None] <= thresholds).mean(axis=0))
    model = mnk.fit(POWERS, kind="powers").distribution
    assert_allclose(found.joint, model.outage_probability(thresholds))
    for count, band in zip(400 * found.observed, found.band, strict=True):
        assert_allclose(band, stats.binomtest(round(count), 400).proportion_ci(), atol=1e-9)
    for kind, values, form in [
        ("amplitudes", np.sqrt(POWERS), np.sqrt),
        ("cumulative", np.sqrt(POWERS.cumsum(axis=1)), np.sqrt),
        ("db", 10 * np.log10(POWERS), lambda power: 10 * np.log10(power)),
    ]:
        same = mnk.outage(values, form(thresholds), kind=kind)
        assert_allclose([same.probability, same.joint], [found.probability, found.joint], rtol=1e-4)
        assert_allclose(same.conf_int(), found.conf_int(), rtol=1e-3)
        levels = mnk.outage(values, kind=kind)
        assert_allclose(levels.threshold, form(mnk.outage(POWERS, kind="powers").threshold), 1e-4)
        assert_allclose(levels.probability, [0.5, 0.1, 0.01, 0.001])


def test_levels_that_the_rows_cannot_test_are_marked():
    found = mnk.outage(POWERS, kind="powers")
    assert found.testable.tolist() == [True, True, True, False]
    assert [line.endswith("*") for line in found.summary().splitlines()[3:7]] == [0, 0, 0, 1]
    assert not mnk.outage(POWERS, 100, kind="powers").testable
    assert "90% interval" in found.summary(0.9)
    assert (np.diff(found.conf_int(0.9)) < np.diff(found.conf_int())).all()


def test_normalising_changes_only_the_papers_model():
    unequal = POWERS * [1, 9]
    plain, normalised = (mnk.outage(unequal, 5, kind="powers", normalise=flag) for flag in (0, 1))
    assert (normalised.probability, normalised.observed) == (plain.probability, plain.observed)
    fit = mnk.fit(unequal, kind="powers", normalise=True)
    at_the_true_power = mnk.MNK(fit.m, unequal.sum(axis=1).mean())
    assert normalised.joint == pytest.approx(at_the_true_power.outage_probability(5))
    assert mnk.outage(unequal, 5, kind="powers", method="mme").joint != plain.joint


def test_after_a_local_mean_thresholds_are_relative():
    walk = mnk.MNK([1]).rvs(20_000, rng=0, kind="db") - np.linspace(50, 90, 20_000)[:, None]
    found = mnk.outage(walk, -10, kind="db", local_mean=101)
    assert_allclose([found.probability, found.joint], 1 - np.exp(-0.1), rtol=0.05)
    assert not found.warnings and "relative to" in found.summary()
    assert "are relative" in mnk.outage(walk, -80, kind="db", local_mean=101).warnings[0]
    assert "local_mean=21" in mnk.outage(walk, kind="db").warnings[0]


@pytest.mark.parametrize("m", [[20], [10, 20]])
def test_whole_decibels_give_the_outage_of_the_exact_ones(m):
    exact = mnk.MNK(m).rvs(100_000, rng=0, kind="db") - 70.3
    before = mnk.outage(exact, kind="db")
    after = mnk.outage(exact.round(), before.threshold, kind="db")
    assert_allclose(after.probability, before.probability, rtol=0.04)
    assert not after.warnings
    if len(m) == 1:
        assert_allclose(after.observed[:3], before.observed[:3], rtol=0.06)
    ignored = mnk.outage(exact.round(), before.threshold, kind="db", resolution=0, check=False)
    assert ignored.probability[2] > 1.06 * before.probability[2]


def test_it_warns_where_the_answer_leaves_the_band_and_of_nothing_that_it_allows_for():
    rng = np.random.default_rng(0)
    blocked = np.where(rng.random(3000) < 0.1, 0.01, 1) * rng.gamma(20, size=3000)
    with pytest.warns(mnk.EstimateWarning, match="at 1, .* lies outside the 95% band"):
        mnk.outage(blocked, [1, 1e-9], kind="powers")
    decibels = Rayleigh(2, 0.5, 10).decibels(1000, rng)
    assert not mnk.outage(decibels, kind="db").warnings
    fit = mnk.fit(decibels, kind="db")
    assert [("mnk.outage" in text) for text in fit.warnings if "branches" in text] == [True, True]
    assert "floor" in mnk.outage(np.maximum(decibels, -8), kind="db").warnings[0]
    assert not mnk.outage(np.repeat(decibels[:200], 2, axis=0), 0, kind="db", check=False).warnings


@pytest.mark.parametrize(
    ("law", "joint"),
    [((2, 0, 0), 1), ((2, 0, 10), 1.7), ((2, 0.9, 0), 5), ((4, 0.7, 10), 8.5), ((8, 0.9, 0), 24)],
)
def test_the_true_outage_of_combined_branches(law, joint):
    law = Rayleigh(*law)
    decibels = law.decibels(50_000, np.random.default_rng(0))
    totals = 10 * np.log10((10 ** (decibels / 10)).sum(axis=1))
    assert law.true_outage(np.quantile(totals, 0.1)) == pytest.approx(0.1, rel=0.05)
    found = true_outages(law, decibels.round())
    assert 0.005 < found["alpha-mu"] < 0.015
    assert 100 * found["joint"] == pytest.approx(joint, rel=0.1)


def test_the_study_has_a_row_for_each_law_and_model(monkeypatch):
    monkeypatch.setattr("mnk.replication.simulation.combined.BRANCHES", [4])
    monkeypatch.setattr("mnk.replication.simulation.combined.CORRELATIONS", [0.7])
    rows = {(row["spread_db"], row["model"]): row["value"] for row in outage_study(2, seed=0)}
    assert len(rows) == 4 and rows[10, "joint"] == pytest.approx(0.085, rel=0.15)


def test_the_interval_has_the_width_of_the_estimates_spread():
    rng = np.random.default_rng(0)
    results = [
        mnk.outage(rng.gamma(2, size=1000), stats.gamma.ppf(0.01, 2), kind="powers", check=False)
        for _ in range(150)
    ]
    scores = stats.norm.ppf([result.probability[0] for result in results])
    widths = np.diff(stats.norm.ppf([result.conf_int(0.6827)[0] for result in results]))
    assert widths.mean() / 2 == pytest.approx(scores.std(), rel=0.17)


@pytest.mark.parametrize(
    ("values", "threshold", "cause"),
    [
        (POWERS, -3, "a power above 0 and not -3"),
        (POWERS, [], "finite number"),
        (POWERS, [[1]], "finite number"),
        (POWERS, np.nan, "finite number"),
        (POWERS, "low", "real numbers"),
        ([[1, 3], [2, 2], [3, 1]] * 2, 1, "same in every row"),
    ],
)
def test_bad_requests(values, threshold, cause):
    with pytest.raises(mnk.DataError, match=cause):
        mnk.outage(values, threshold, kind="powers")


def test_odd_samples_and_far_thresholds_give_ordered_probabilities():
    rng = np.random.default_rng(0)
    for powers in (
        [1, 2],
        rng.random(6),
        rng.gamma(0.02, size=50) + 1e-300,
        1e200 * POWERS,
        [1] * 9 + [2],
    ):
        found = mnk.outage(powers, [1e-300, 0.5, 1e300], kind="powers")
        lower, upper = found.conf_int().T
        assert (lower <= found.probability + 1e-15).all() and (
            found.probability <= upper + 1e-15
        ).all()
        assert "nan" not in found.summary()


def test_real_captures_lie_in_the_band(reference_data):
    for name in ("mamimo_ula_route", "atheros", "intel5300_with_zeros"):
        inside = []
        for amplitudes in np.moveaxis(abs(np.load(reference_data / f"csi/{name}.npy")), -1, 0):
            found = mnk.outage(amplitudes[amplitudes.all(axis=1)], kind="amplitudes", check=False)
            inside.append(found.band[2, 0] <= 0.01 <= found.band[2, 1])
        assert np.mean(inside) >= 0.9


@pytest.mark.parametrize("options", [{"resolution": 3}, {"local_mean": 5}])
def test_rounding_and_a_local_mean_widen_the_interval(options):
    decibels = 3 * np.round(mnk.MNK([3]).rvs(500, rng=0, kind="db") / 3)
    found = mnk.outage(decibels, kind="db", check=False, **{"resolution": 0} | options)
    summed = found._summed
    plain = replace(summed, inflation=1).interval(found.threshold * np.log(10) / 10, 0.95)
    widening = np.diff(stats.norm.ppf(found.conf_int())) / np.diff(stats.norm.ppf(plain))
    assert_allclose(widening, 1.12 if "resolution" in options else (4 / 3) ** 0.5, rtol=0.03)


def test_the_papers_model_keeps_the_fits_own_unit_for_rounded_readings():
    decibels = 3 * np.round(mnk.MNK([2, 4]).rvs(200, rng=0, kind="db") / 3)
    model = mnk.fit(decibels, kind="db").distribution
    assert mnk.outage(decibels, -3, kind="db").joint == pytest.approx(
        model.outage_probability(10**-0.3)
    )
