"""Each option and rule of a fit or a test, shown by a result that would differ without it."""

import pickle
import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mnk
from mnk.cli.flags import FlagDialect
from mnk.findings import Finding
from mnk.inference import large_samples
from mnk.inference.bootstrap import Fitted, p_values, refits
from mnk.inference.intervals import bootstrap_interval
from mnk.inference.methods import METHODS, family
from mnk.model.increments import DECIBEL
from mnk.radio.recording import Recording, prepare
from mnk.wording import Options

pytestmark = pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")
POWERS = mnk.MNK([2, 5], 40).rvs(30, rng=0, kind="powers")
WHOLE_DB = np.round(mnk.MNK([9, 18]).rvs(40, rng=0, kind="db")) + np.array([0.25, -0.4])


@pytest.fixture
def drawn_from(monkeypatch):
    """The model that a test draws its resamples from."""
    models = []

    def record(model, **_):
        models.append(model)
        return np.ones((1, 3))

    def call(values, *arguments, **options):
        test = mnk.gof(values, *arguments, n_resamples=1, check=False, **options)
        return test, models.pop()

    monkeypatch.setattr(large_samples, "null_statistics", record)
    return call


def test_only_smaller_resamples_are_moved_away_from_the_bound(drawn_from):
    powers = stats.gamma.ppf((np.arange(8192) + 0.5) / 8192, 0.51)
    test, model = drawn_from(powers, kind="powers")
    assert (model.n, model.omega) == (512, test.fit.omega)
    assert model.alpha - 0.5 == pytest.approx(4 * (test.fit.m - 0.5))
    assert test.null_distribution["SD"].tolist() == [0.25]
    test, model = drawn_from(powers, kind="powers", full_size=True)
    assert (model.n, model.alpha, test.null_distribution["SD"]) == (8192, test.fit.m, 1)


@pytest.mark.parametrize(
    ("alpha", "n", "options", "size"),
    [
        ([1, 0.02], 3000, {"method": "aee_mme"}, 3000),
        ([1, 0.02], 20_000, {"method": "aee_mme"}, 16_384),
        ([1, 0.02], 3000, {}, 512),
        ([1, 1], 3000, {"method": "aee_mme"}, 512),
        ([0.55, 0.55], 3000, {"normalise": True}, 3000),
        ([0.55, 0.55], 3000, {}, 512),
        ([0.75, 0.75], 3000, {"normalise": True}, 512),
        ([2], 3000, {"local_mean": 128}, 512),
        ([2], 3000, {"local_mean": 129}, 3000),
        ([2], 3000, {"local_mean": 21, "resolution": 1}, 3000),
    ],
)
def test_resamples_are_smaller_only_where_their_law_has_settled(
    drawn_from, alpha, n, options, size
):
    values = mnk.MNK(np.cumsum(alpha)).rvs(n, rng=0, kind="db")
    assert drawn_from(values, kind="db", **options)[0].resample_size == size


def test_the_options_of_a_test_reach_its_fit_and_its_resamples(drawn_from):
    test, model = drawn_from(WHOLE_DB, "MME", kind="db", resolution=0.5, normalise=True)
    assert (test.fit.method, test.fit.resolution, test.fit.normalised) == ("mme", 0.5, True)
    assert (model.method.label, model.observer.normalised) == ("MME", True)
    assert model.observer.step == pytest.approx(0.5 * DECIBEL)
    assert not drawn_from(POWERS * [1, 5], kind="powers")[0].fit.warnings


@pytest.mark.parametrize("normalise", [False, True])
def test_resamples_are_rounded_to_the_datas_own_grid(drawn_from, normalise):
    _, model = drawn_from(WHOLE_DB, kind="db", normalise=normalise)
    ((resamples, alpha, _),) = refits(model, resamples=3, rng=np.random.default_rng(0))
    decibels = resamples.values("db")
    offsets = decibels - (decibels[:, :1] if normalise else WHOLE_DB[0])
    assert_allclose(offsets, np.round(offsets), atol=1e-9)
    again = mnk.fit(decibels[0], kind="db", normalise=normalise)
    assert_allclose(
        alpha[0].cumsum(), again.m, rtol=0.005
    )  # a refit has Sheppard's correction alone


def test_normalising_moves_the_grid_with_the_readings():
    sample = prepare(WHOLE_DB, "db", normalise=True)
    steps = (np.log(sample.values) - sample.recording.grid) / DECIBEL
    assert_allclose(steps, np.round(steps), atol=1e-9)


def test_a_bootstrap_interval_uses_its_level_its_recording_and_its_progress():
    result, seen = mnk.fit(WHOLE_DB, kind="db"), []
    found = result.conf_int(0.8, method="bootstrap", n_resamples=9, rng=1, progress=seen.append)
    resamples = result.distribution.rvs((9, 40), rng=1, kind="db")
    again = [mnk.fit(np.round(y - WHOLE_DB[0]) + WHOLE_DB[0], kind="db").params for y in resamples]
    by_hand = result.params**2 / [np.max(again, axis=0), np.min(again, axis=0)]
    assert_allclose(found.T, by_hand, rtol=0.005)
    assert seen == [9]
    for options, cause in [
        ({"method": "exact"}, "'wald' or 'bootstrap'"),
        ({"level": 0}, "strictly between"),
        ({"level": 0.8, "method": "bootstrap", "n_resamples": 8}, "too few"),
        ({"method": "bootstrap", "n_resamples": 10**7}, "whole number from 1"),
    ]:
        with pytest.raises(mnk.DataError, match=cause):
            result.conf_int(**options)


def test_a_degenerate_fit_has_no_bootstrap_interval():
    result = mnk.fit(np.array([[1, 2], [2, 3], [1, 3], [3, 4]]) / 2, "cfe")
    assert result.degenerate and "degenerate" in result.warnings[1]
    assert "Projected into" in result.summary()
    with pytest.raises(mnk.DataError, match="cannot bootstrap") as caught:
        result.conf_int(method="bootstrap")
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)


def test_an_interval_on_the_bound_mirrors_the_upper_tail():
    model = Fitted(np.array([0.5]), 1.0, 30, METHODS["mle"])
    (lower, upper), _ = bootstrap_interval(model, 0.9, resamples=99, rng=np.random.default_rng(0))
    assert lower < 0.45 and lower * upper == pytest.approx(0.25)


def test_every_shapes_interval_mirrors_its_tail_when_m1_is_on_the_bound():
    model = Fitted(np.array([0.5, 0.5]), 1.0, 30, METHODS["mle"])
    _, (lower, upper), _ = bootstrap_interval(
        model, 0.9, resamples=199, rng=np.random.default_rng(0)
    )
    assert lower * upper == pytest.approx(1)


def test_failed_refits_are_counted_and_too_many_stop_an_interval():
    test = mnk.gof([-60, -61, -60], kind="db", n_resamples=99, rng=0)
    assert test.n_failed == np.isnan(test.null_distribution["SD"]).sum() > 0
    assert f"({test.n_failed} failed refits" in test.summary()
    model = Fitted(np.array([5.0]), 1.0, 2, METHODS["mle"], Recording(DECIBEL, np.zeros(1)))
    with pytest.raises(mnk.DataError, match="hardly vary"):
        bootstrap_interval(model, 0.95, resamples=199, rng=np.random.default_rng(0))


def test_a_tie_counts_as_an_exceedance():
    assert p_values(np.ones(1), np.array([[1], [0], [0]])) == [0.5]


def test_a_summary_gives_each_branchs_mean_power_in_decibels():
    result = mnk.fit(WHOLE_DB - [70, 60], kind="db", check=False)
    printed = [line.split()[-1] for line in result.summary().splitlines() if "branch " in line]
    assert_allclose(np.array(printed, float), 10 * np.log10(result.branch_power), atol=0.005)


def test_a_summary_has_its_own_level():
    result = mnk.fit(POWERS, kind="powers", normalise=True)
    text = result.summary(0.5)
    assert "50% Wald" in text and f"{result.conf_int(0.5)[0, 0]:.5g}" in text
    assert "divided by its mean" in text and "rounding" not in text


@pytest.mark.parametrize(("m", "is_coarse"), [(38, False), (48, True)])
def test_a_step_is_coarse_from_one_and_a_half_deviations_of_any_branch(m, is_coarse):
    assert Recording(DECIBEL, np.zeros(2)).is_coarse(np.array([1, m])) == is_coarse


def test_the_cfe_of_one_branch_has_no_pole():
    powers = POWERS[:, 0] / stats.gmean(POWERS[:, 0]) * 1.01
    assert not mnk.fit(powers, "cfe", kind="powers").warnings
    assert mnk.fit(POWERS / stats.gmean(POWERS) * 1.01, "cfe", kind="powers", check=False).warnings


@pytest.mark.parametrize(("n", "warns"), [(7, False), (8, True)])
def test_the_checks_start_at_eight_rows(n, warns):
    powers = mnk.MNK([50, 100]).rvs(n, rng=0, kind="powers") * [1, 1e4]
    assert any("share a scale" in text for text in mnk.fit(powers, kind="powers").warnings) == warns


def test_effects_too_small_to_matter_pass_in_a_long_log():
    rng = np.random.default_rng(0)
    own, shared = rng.gamma(1.86, size=(100_001, 2)), rng.gamma(0.07, size=(100_001, 3))
    powers = own[1:] + shared[1:, :1] + shared[1:, 1:] + shared[:-1, 1:]
    assert not mnk.fit(powers * [1, 1.1], kind="powers").warnings


def test_each_study_has_its_estimators():
    assert family("unit")[:5] == ("CFE", "AEE_CFE", "UFE", "AEE_UFE", "MLE")
    assert "MLE_BC" not in family("unit")
    assert set(METHODS) - {label.lower() for label in family("extended")} == {"mle_mme", "mle_cfe"}


def test_each_front_end_words_the_same_record():
    found = Finding("drift", {"decibels": 7.24}, (0, 2), Options(local_mean=21))
    assert "7.2 dB in branches 1 and 3" in found.words() and "(local_mean=21)" in found.words()
    flags = FlagDialect(every=3, antennas=[7, 3, 0])
    assert "antennas 7 and 0" in found.words(flags) and "(--local-mean 21)" in found.words(flags)
    assert flags.words(Options("iq", every=4, where="a b=$c")) == "--iq --every 12 --where 'a b=$c'"
    assert flags.words(Options(variable="-x")) == "--variable=-x"
    marked = Finding("impossible", {"values": [127], "rows": 1}, (0,), Options(missing=[127]))
    assert "drop" in marked.words(flags) and "drop" not in marked.words()


@pytest.mark.parametrize("function", [mnk.fit, mnk.outage])
def test_a_level_below_one_half_is_warned_of(function):
    result = function(POWERS, kind="powers")
    with pytest.warns(mnk.EstimateWarning, match="below one half") as caught:
        narrow = result.conf_int(0.05)
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        assert (np.diff(narrow) < np.diff(result.conf_int(0.5))).all()


def test_normalising_says_that_it_assumes_one_shape():
    powers = mnk.MNK([1.5, 4.5]).rvs(5000, rng=0, kind="powers")
    result = mnk.fit(powers, kind="powers", normalise=True)
    assert result.branch_m == pytest.approx([1.5, 3], rel=0.05) and result.m[0] > 1.85
    assert "one shape" in result.summary()
    for other in (mnk.fit(powers, kind="powers"), mnk.fit(powers[:, 0], normalise=True)):
        assert "one shape" not in other.summary()


def test_a_lower_limit_that_would_be_negative_is_taken_on_the_log_scale():
    result = mnk.fit([[1, 2], [2, 3], [1, 3], [3, 4]], "mme")
    reach = stats.norm.ppf(0.975) * result.se
    assert (result.params < reach).tolist() == [True, True, False]
    lower, upper = result.conf_int().T
    assert_allclose(lower[:2], (result.params * np.exp(-reach / result.params))[:2])
    assert_allclose([lower[2], *upper], [9.5 - reach[2], *(result.params + reach)])
