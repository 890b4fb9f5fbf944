"""The outage, against exact outages, counts and SciPy's binomial interval."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mnk
from fading import BLOCKAGES, LAWS, Law
from mnk.radio.rounded import spread_out

pytestmark = pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")
POWERS = mnk.MNK([1, 3], 5).rvs(400, rng=0, kind="powers")


def evenly(law, n):
    """Its quantiles, dealt out so that every stretch of rows is alike."""
    return law.ppf(np.arange(1, n + 1) / (n + 1e-9)).reshape(-1, 10).T.ravel()


def test_the_outage_is_counted_where_there_are_rows():
    found = mnk.outage(evenly(stats.uniform, 1000), [0.1, 0.5, 2], kind="powers", check=False)
    assert_allclose([found.probability, found.observed], [[0.1, 0.5, 1]] * 2, atol=1.1e-3)
    assert_allclose(found.conf_int()[0], stats.binomtest(100, 1000).proportion_ci(), rtol=0.003)


def test_uneven_batches_widen_the_interval_to_that_of_the_rows_that_they_are_worth():
    powers = np.outer(np.linspace(1, 2, 10), np.arange(1, 101) + np.pi)
    median = np.sort(powers, axis=None)[499]
    found = mnk.outage(powers.ravel(), median, kind="powers", check=False)
    below = (powers <= median).sum(axis=1)
    dispersion = stats.chi2_contingency([below, 100 - below]).statistic / 9
    rows = 1000 / dispersion * (stats.norm.ppf(0.975) / stats.t.ppf(0.975, 9)) ** 2
    limits = stats.beta.ppf([0.025, 0.975], rows / 2 + np.eye(2)[1], rows / 2 + np.eye(2)[0])
    assert_allclose(found.conf_int()[0], limits, rtol=1e-6)
    printed = float(found.summary().splitlines()[3].split()[5])
    assert printed == pytest.approx(1000 / dispersion, rel=0.05)


@pytest.mark.parametrize("exponent", [0.5, 1, 4])
def test_below_the_rows_it_follows_their_power_law(exponent):
    powers, threshold = evenly(stats.powerlaw(exponent), 1000), 1e-4 ** (1 / exponent)
    found = mnk.outage(powers, threshold, kind="powers", check=False)
    depth = np.log(30 / np.arange(1, 30)).mean()  # in units of 1/exponent
    assert found.probability == pytest.approx(0.003 * (1e-4 / 0.003) ** (1 / depth))
    assert found.conf_int()[0, 0] < 1e-4 < found.conf_int()[0, 1] < 2e-3


def test_the_error_of_the_slope_widens_the_interval_further_down():
    found = mnk.outage(evenly(stats.uniform, 1000), [3e-3, 3e-7], kind="powers", check=False)
    at_the_edge, below = np.log(found.conf_int() / found.probability[:, None])
    fall = np.log(found.probability[0] / found.probability[1])
    of_the_slope = fall * (stats.gamma.ppf([0.975, 0.025], 29) / 29 - 1)
    assert_allclose(abs(below), np.hypot(at_the_edge, of_the_slope), rtol=1e-3)


def test_the_deepest_fades_are_taken_to_be_as_dependent_as_those_above_them():
    powers = np.arange(1.0, 1001)
    powers[[0, 100, 200]], powers[3:60] = [0.1, 0.2, 0.3], np.linspace(0.4, 0.9, 57)
    found = mnk.outage(powers, 0.3, kind="powers", check=False)
    assert found.probability == pytest.approx(0.003) and found._worth < 100


def test_repeating_each_row_adds_no_confidence():
    once = np.random.default_rng(0).exponential(size=1000)
    found = [mnk.outage(np.repeat(once, times), [0.01, 0.1], kind="powers") for times in (1, 20)]
    assert_allclose(found[1].conf_int(), found[0].conf_int(), rtol=0.5)
    assert np.diff(found[1].conf_int()[1]) > 3 * np.diff(found[1].band[1])


def test_it_is_a_function_of_the_data_that_never_falls():
    decibels = Law(2).decibels(np.random.default_rng(0), 2000, rate=30).round()
    thresholds = np.linspace(-60, 15, 3000)
    found, alone = (mnk.outage(decibels, at, kind="db") for at in (thresholds, thresholds[2000]))
    curves = np.column_stack([found.probability, found.conf_int()])
    assert np.diff(curves, axis=0).min() >= -1e-15
    assert curves[2000].tolist() == [*alone.probability, *alone.conf_int()[0]]


def test_the_upper_limit_is_never_below_the_share_that_was_seen():
    powers = evenly(stats.uniform, 1000)
    powers[powers < 0.0025] = 0.003 * np.exp(-4.5)  # near enough to be left to the power law
    found = mnk.outage(powers, powers.min(), kind="powers", check=False)
    assert found.probability < found.observed / 10
    assert found.conf_int()[0, 1] == found.observed == 0.002


def test_the_interval_holds_a_cluster_of_deep_fades():
    decibels = evenly(stats.norm(-70, 1), 1000)
    decibels[(decibels < -72.6) | (decibels > -60)] = -90
    found = mnk.outage(decibels, -89, kind="db", check=False)
    assert found.probability == found.observed == np.mean(decibels == -90)


@pytest.mark.slow
@pytest.mark.parametrize("blockage", BLOCKAGES, ids=str)
def test_the_interval_covers_a_rare_blockage(blockage):
    rng = np.random.default_rng(0)
    logs = (blockage.decibels(rng).round() for _ in range(200))
    found = [mnk.outage(log, blockage.threshold, kind="db", check=False) for log in logs]
    lower, upper = np.concatenate([each.conf_int() for each in found]).T
    assert np.mean((lower <= blockage.outage) & (blockage.outage <= upper)) >= 0.85
    assert np.mean([each.probability for each in found]) == pytest.approx(blockage.outage, rel=0.15)


@pytest.mark.parametrize(
    ("values", "thresholds", "counts"),
    [
        ([[1, 3], [2, 2], [3, 1]] * 2, [3.9, 4.1], [0, 6]),
        ([2] * 6, [1.9, 2], [0, 6]),
        ([1, 2, 2] * 2, [0.9, 1, 1.99, 2], [0, 2, 2, 6]),
    ],
)
def test_one_level_or_two_are_only_counted(values, thresholds, counts):
    found = mnk.outage(values, thresholds, kind="powers")
    assert_allclose(6 * found.probability, counts)
    assert found.conf_int()[0, 0] == 0 and found.conf_int()[0, 1] >= found.band[0, 1]
    assert np.isnan(found.joint).all() == (np.ptp(values) == 0)
    assert set(mnk.outage(values, kind="powers").threshold.round(9)) <= {1, 2, 4}


def test_two_rounded_levels_are_counted_as_they_stand():
    found = mnk.outage([-88, -60, -60] * 20, [-88.2, -88], kind="db", check=False)
    assert found.probability == pytest.approx([0, 1 / 3])


def test_the_table_has_each_number_in_its_column():
    found = mnk.outage(POWERS, 0.3, kind="powers")
    row = found.summary().splitlines()[3].replace("*", "").split()
    numbers = [float(word) for word in row if word != "to"]
    assert numbers.pop(4) == pytest.approx(found._worth[0], rel=0.05)
    shares = [found.probability, found.conf_int()[0], found.observed, found.band[0], found.joint]
    assert numbers == pytest.approx([0.3, *100 * np.concatenate(shares)], rel=0.005)
    assert mnk.outage([2] * 9).summary().count("100*") == 1  # and not for each of four levels
    assert "no fit" in mnk.outage([2] * 9).summary() and "no fit" not in found.summary()


def test_one_blockage_of_a_link_with_two_levels_is_one_event():
    found = mnk.outage(np.repeat([-60, -88, -60], [300, 30, 270]), -75, kind="db", check=False)
    assert found.probability == 0.05 and found.conf_int()[0, 1] > 3 * found.band[0, 1]


def test_a_default_threshold_lies_below_a_gap():
    decibels = evenly(stats.norm(-60, 1), 1000)
    decibels[decibels.argsort()[:10]] -= 25
    assert mnk.outage(decibels, kind="db", check=False).threshold[2] < -80


@pytest.mark.slow
@pytest.mark.parametrize("rate", [0, 10])
def test_the_interval_covers(rate):
    rng, levels, hits = np.random.default_rng(0), np.array([0.1, 0.01, 0.001]), []
    for law in LAWS.values():
        thresholds = [law.threshold(level) for level in levels]
        for _ in range(30):
            decibels = law.decibels(rng, 3000, rate).round()
            lower, upper = mnk.outage(decibels, thresholds, kind="db", check=False).conf_int().T
            hits.append((lower <= levels) & (levels <= upper))
    assert np.mean(hits, axis=0).min() >= 0.9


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
    assert ["*" in line for line in found.summary().splitlines()[3:7]] == [0, 0, 0, 1]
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
    error = np.sqrt(before.probability / 100_000)  # of a count
    assert (abs(after.probability - before.probability) < 2 * error).all()
    assert not after.warnings
    assert_allclose(after.observed, after.probability, atol=1e-5)


def test_spreading_keeps_each_reading_in_its_step_and_the_branches_apart():
    whole = mnk.MNK([20]).rvs(2000, rng=0, kind="db").round().T[[0, 0]]
    moved = spread_out(whole, 1.0) - whole
    assert abs(moved).max() < 0.5 and moved.std() > 0.25
    # Both lean towards the middle of the law, and nothing else ties them.
    assert abs(np.corrcoef(moved)[0, 1]) < 0.2


def test_a_local_mean_keeps_the_gains():
    path_loss = np.linspace(50, 90, 20_000)[:, None]
    walk = Law(2).decibels(np.random.default_rng(0), 20_000) - path_loss - [10, 0]
    found = mnk.outage(walk, -7, kind="db", local_mean=201)
    power = 10**-0.7
    truth = 1 - (np.exp(-power) - 0.1 * np.exp(-10 * power)) / 0.9
    assert found.probability == pytest.approx(truth, rel=0.04)


@pytest.mark.parametrize(
    ("values", "threshold", "cause"),
    [
        (POWERS, -3, "a power above 0 and not -3"),
        (POWERS, [], "finite number"),
        (POWERS, [[1]], "finite number"),
        (POWERS, np.nan, "finite number"),
        (POWERS, "low", "real numbers"),
    ],
)
def test_bad_requests(values, threshold, cause):
    with pytest.raises(mnk.DataError, match=cause):
        mnk.outage(values, threshold, kind="powers")


def test_the_first_half_of_a_steady_capture_predicts_the_second(reference_data):
    inside = []
    for amplitudes in np.moveaxis(abs(np.load(reference_data / "csi/atheros.npy")), -1, 0)[::4]:
        first = mnk.outage(amplitudes[:200], kind="amplitudes")
        second = mnk.outage(amplitudes[200:], first.threshold, kind="amplitudes", check=False)
        lower, upper = first.conf_int()[2]
        inside.append(second.band[2, 0] <= upper and lower <= second.band[2, 1])
    assert np.mean(inside) >= 0.9


def test_the_papers_model_keeps_the_fits_own_unit_for_rounded_readings():
    decibels = 3 * np.round(mnk.MNK([2, 4]).rvs(200, rng=0, kind="db") / 3)
    model = mnk.fit(decibels, kind="db").distribution
    assert mnk.outage(decibels, -3, kind="db").joint == pytest.approx(
        model.outage_probability(10**-0.3)
    )


def test_a_steady_link_has_no_marker_and_an_empty_band_starts_at_zero():
    decibels = np.round(10 * np.log10(np.random.default_rng(0).gamma(200, 1 / 200, 5000)))
    with pytest.warns(mnk.EstimateWarning, match="too coarse"):
        result = mnk.outage(decibels, -10, kind="db")
    assert (len(result.warnings), result.band[0, 0]) == (1, 0)
