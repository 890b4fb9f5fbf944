"""Rounded decibels, normalised branches, and the checks of assumptions."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import optimize, stats

import mnk
from mnk.inference.assumptions import _dependence
from mnk.inference.intervals import limiting_covariance
from mnk.inference.methods import METHODS
from mnk.inference.recording import Recording, find_resolution
from mnk.model.increments import DECIBEL, draw
from mnk.model.summaries import summarise, summarise_values

pytestmark = pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")


def decibels(m, n, step=0, seed=0, offset=-70.3):
    values = mnk.MNK(m).rvs(n, rng=seed, kind="db") + offset
    return np.round(values / step) * step if step else values


def test_exact_decibels_are_powers_with_their_own_jacobian():
    values = decibels([2, 5], 50)
    powers = 10 ** (values / 10)
    ours, linear = mnk.fit(values, kind="db"), mnk.fit(powers, kind="powers")
    assert_allclose([ours.params, ours.se], [linear.params, linear.se])
    assert (ours.resolution, linear.resolution) == (0, None)
    model = ours.distribution
    slope = (
        stats.gamma.cdf(10 ** ((values + 1e-6) / 10), model.alpha, scale=ours.omega / ours.m[-1])
        - stats.gamma.cdf(powers, model.alpha, scale=ours.omega / ours.m[-1])
    ) / 1e-6
    assert [ours.loglik, model.loglik(values, kind="db")] == pytest.approx(
        [np.log(slope).sum()] * 2, rel=1e-5
    )
    for bad, cause in [({"resolution": -1}, "from 0 to 20"), ({"resolution": "1"}, "from 0 to 20")]:
        with pytest.raises(mnk.DataError, match=cause):
            mnk.fit(values, kind="db", **bad)
    with pytest.raises(mnk.DataError, match="change the unit"):
        mnk.fit(values + 4000, kind="db")


@pytest.mark.parametrize("step", [0, 0.1, 0.25, 0.5, 1, 2, 3])
@pytest.mark.parametrize("n", [40, 3000])
def test_the_step_is_found_whatever_the_offsets_and_precision(step, n):
    values = decibels([2, 4], n, step) + np.array([0.37, -12.04])
    assert (
        find_resolution(values) == find_resolution(values.astype(np.float32).astype(float)) == step
    )


def test_a_step_is_not_made_up():
    assert find_resolution(np.array([[-70.0], [-64], [-76]])) == 1
    assert find_resolution(np.array([[-70.0], [-64.13]])) == 0
    values = decibels([2], 3000, 1)
    values[-1] += 0.3
    assert find_resolution(values) == 0.1
    assert "many values repeat" in mnk.fit(values, kind="db").warnings[0]
    values[-1] += 0.013
    assert find_resolution(values) == 0


@pytest.mark.parametrize(("m", "step"), [(1, 1), (5, 0.5), (20, 1)])
def test_against_the_censored_mle(m, step):
    values = decibels([m], 1000, step)
    levels, counts = np.unique(values, return_counts=True)

    def loss(logs):
        shape, mean = np.exp(logs)
        low, high = (
            stats.gamma.cdf(10 ** ((levels + h) / 10), shape, scale=mean / shape)
            for h in (-step / 2, step / 2)
        )
        return -counts @ np.log(high - low)

    result = mnk.fit(values, kind="db")
    best = optimize.minimize(loss, np.log(result.params) + 0.02, method="Nelder-Mead")
    assert_allclose(result.params, np.exp(best.x), rtol=0.005)
    assert f"steps of {step:g} dB" in result.summary()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("step", [0, 1.5])
def test_estimates_and_errors_by_simulation(method, step):
    """Normalised at α = 0.8, or rounded at α = 8: each changes a variance by a tenth or more."""
    alpha = np.full(2, 8.0 if step else 0.8)
    recording = Recording(step * DECIBEL, np.zeros(2)) if step else Recording(normalised=True)
    sample = recording.repeat(draw(alpha, 200.0, (1500, 400), np.random.default_rng(0)))
    m = METHODS[method].estimate(recording.correct(summarise(sample)), 400).m
    assert_allclose(m.mean(axis=0), alpha.cumsum(), rtol=0.02)
    large = decibels(alpha.cumsum(), 100_000, step, offset=23)
    result = mnk.fit(large, method, kind="db", normalise=not step, check=False)
    assert_allclose(m.std(axis=0) * np.sqrt(400 / 100_000), result.se[:2], rtol=0.06)
    assert_allclose(result.cov.diagonal(), result.se**2)


@pytest.mark.parametrize("kind", ["cumulative", "amplitudes", "powers", "db"])
def test_normalising_is_equation_19(kind):
    powers = mnk.MNK([2, 4]).rvs(50, rng=0, kind="powers") * [1, 30]
    forms = {
        "cumulative": lambda p: np.sqrt(p.cumsum(axis=1)),
        "amplitudes": np.sqrt,
        "powers": np.array,
        "db": lambda p: 10 * np.log10(p),
    }
    ours = mnk.fit(forms[kind](powers), kind=kind, normalise=True)
    by_hand = mnk.fit(forms[kind](powers / powers.mean(axis=0)), kind=kind)
    assert [*ours.params, ours.loglik] == pytest.approx([*by_hand.params, by_hand.loglik])
    assert (ours.normalised, by_hand.normalised, ours.se[-1]) == (True, False, 0)
    assert ours.conf_int(method="bootstrap", n_resamples=39, rng=0)[-1] == pytest.approx([2, 2])


def test_resamples_are_normalised_too():
    test = mnk.gof(decibels([2, 4], 30), kind="db", normalise=True, n_resamples=5, rng=1)
    again = [
        mnk.gof(y, normalise=True, n_resamples=1).statistic["SD"]
        for y in test.fit.distribution.rvs((5, 30), rng=1)
    ]
    assert test.null_distribution["SD"] == pytest.approx(again)


@pytest.mark.slow
def test_p_values_of_rounded_true_models_are_uniform():
    p = [
        mnk.gof(decibels([15], 100, 1, seed), kind="db", n_resamples=19, rng=seed + 999).pvalue[
            "WD"
        ]
        for seed in range(300)
    ]
    assert np.mean(p) == pytest.approx(0.525, abs=0.06)
    assert np.std(p) == pytest.approx(0.288, abs=0.03)


def test_a_coarse_step_warns():
    assert not mnk.fit(decibels([20], 300, 1), kind="db").warnings
    for values in (decibels([100], 300, 1), [-60] * 50 + [-61]):
        result = mnk.fit(values, kind="db")
        assert "step of 1 dB is too coarse" in result.warnings[0]
        assert np.isfinite(result.conf_int()).all()


def warnings_of(values, kind="powers", **options):
    assert not mnk.fit(values, kind=kind, check=False, **options).warnings
    return " ".join(mnk.fit(values, kind=kind, **options).warnings)


def test_each_broken_assumption_is_named():
    rng = np.random.default_rng(0)
    powers = rng.gamma(3, size=(300, 3))
    assert (
        warnings_of(powers)
        == warnings_of(powers.round(2))
        == warnings_of(powers * [1, 9, 1], normalise=True)
        == ""
    )
    assert warnings_of(np.ceil(powers)).startswith("many values repeat (branch 1 has")
    assert warnings_of(powers * [1, 1, 2]).startswith("the branches do not share a scale")
    assert "fit them one by one" in warnings_of(rng.gamma([2, 6], size=(100, 2)), normalise=True)
    assert "between branches 2 and 3" in warnings_of(
        powers + rng.gamma(3, size=(300, 1)) * [0, 1, 1]
    )
    assert "on average" in warnings_of(rng.gamma(3, size=(60, 30)) + rng.gamma(0.3, size=(60, 1)))
    assert "one in 2 (y[::2])" in warnings_of(powers[1:] + powers[:-1])
    assert warnings_of(decibels([2], 200, offset=40), "amplitudes").startswith(
        "the values look like decibels"
    )
    with pytest.warns(mnk.EstimateWarning, match="share a scale"):
        mnk.gof(powers * [1, 1, 2], kind="powers", n_resamples=1)


def test_slow_fading_is_noticed_in_200_rows():
    rng = np.random.default_rng(0)
    channel = rng.normal(size=(260, 20)) + 1j * rng.normal(size=(260, 20))
    for row in range(1, 260):
        channel[row] += 0.95 * channel[row - 1]
    assert all(
        "rows are dependent" in " ".join(mnk.fit(abs(run[60:])).warnings) for run in channel.T
    )


@pytest.mark.parametrize(
    ("m", "n"), [([0.9], 20), ([3, 6], 100), ([50, 100, 150], 30), (range(1, 21), 40)]
)
@pytest.mark.slow
def test_true_models_are_seldom_troubled(m, n):
    samples = mnk.MNK(m, 100).rvs((400, n), rng=0, kind="amplitudes")
    found = [
        set(mnk.fit(y, kind="amplitudes").warnings)
        - set(mnk.fit(y, kind="amplitudes", check=False).warnings)
        for y in samples
    ]
    assert sum(map(bool, found)) <= 5


def test_a_few_close_values_have_no_step():
    assert mnk.fit([-60.013, -60.001, -59.992, -59.971], kind="db").resolution == 0


@pytest.mark.parametrize(("m", "n"), [(0.5, 8), (2, 20), (0.5, 100)])
def test_chance_repeats_in_whole_decibels_pass_the_checks(m, n):
    decibels = np.round(mnk.MNK(m * np.arange(1, 65)).rvs(n, rng=0, kind="db"))
    with warnings.catch_warnings(action="ignore"):
        assert not any("repeat" in message for message in mnk.fit(decibels, kind="db").warnings)


def test_the_error_of_omega_is_that_of_a_mean_of_rounded_powers():
    alpha, step = 3.0, 1.5
    levels = np.arange(-40, 15) * step
    chance = np.diff(stats.gamma.cdf(10 ** (np.append(levels - step / 2, np.inf) / 10), alpha))
    powers = 10 ** (levels / 10)
    cv = np.sqrt(chance @ powers**2 / (chance @ powers) ** 2 - 1)
    recording = Recording.rounded(step, np.zeros(1))
    _, deviation = limiting_covariance(np.array([alpha]), np.array(1.0), METHODS["mle"], recording)
    assert deviation == pytest.approx(cv, rel=2e-4)


def test_a_partial_correction_takes_the_same_part_from_every_summary():
    seen = summarise_values(decibels([1500], 500, step=1), "db")  # mostly one value
    corrected = Recording.rounded(1, np.zeros(1)).correct(seen)
    assert corrected.log_gap == pytest.approx(0.2 * seen.log_gap)
    removed = seen.log_cov - corrected.log_cov
    assert (1 + seen.total_cv2) / (1 + corrected.total_cv2) - 1 == pytest.approx(removed[0])


def test_dependence_that_never_fades_asks_for_half_the_rows():
    one_jump = decibels([50], 200) + 30 * (np.arange(200)[:, None] // 100)
    scores = np.full((1, 200), 200**-0.5)  # constant, so always correlated
    assert _dependence(scores)[1] == 100
    assert "record for longer" in " ".join(mnk.fit(one_jump, kind="db").warnings)
