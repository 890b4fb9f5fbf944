import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import special, stats

import mnk
from mnk.inference import estimators
from mnk.inference.asymptotics import with_omega
from mnk.inference.improved import first_order_bias
from mnk.inference.intervals import limiting_covariance, parameters
from mnk.inference.methods import METHODS
from mnk.model.increments import draw, from_values
from mnk.model.summaries import summarise, summarise_values
from mnk.replication.simulation.optimiser import maximise


def simulated(alpha, omega, replicates, n):
    return summarise(draw(np.array(alpha), omega, (replicates, n), np.random.default_rng(0)))


@pytest.mark.parametrize("k", [1, 2, 5])
def test_closed_forms_against_the_papers_equations_on_the_raw_sample(k):
    y = mnk.MNK(np.arange(1, k + 1) * 2.0, 40).rvs(80, rng=k)
    z = y**2
    delta, R = np.diff(z, prepend=0), z[:, -1].mean()
    P, Q = np.log(delta).mean(axis=0), (delta * np.log(delta)).mean(axis=0)
    starts = {
        "mme": R * z.mean(axis=0) / z[:, -1].var(),
        "cfe": (1 / P).sum() * (Q / P).cumsum() / ((Q / P).sum() - R) - (1 / P).cumsum(),
        "ufe": z.mean(axis=0) / (Q - delta.mean(axis=0) * P).mean(),
    }
    for name, m in starts.items():
        assert_allclose(mnk.fit(y, name).m, m, rtol=1e-10)
        model = mnk.MNK(m, R)
        step = np.linalg.solve(model.fisher_information(), model.score(y)) / len(y)
        assert_allclose(mnk.fit(y, f"aee_{name}").params, np.append(m, R) + step, rtol=1e-10)


def test_projection_leaves_later_shapes_in_place():
    result = estimators.project(np.array([[0.3, 1, 2], [2, 1, 3], [1, 2, 3], [1, np.inf, 2]]))
    assert_allclose(result.m[:3], [[0.5, 1, 2], [2, 2.000001, 3], [1, 2, 3]], rtol=1e-14)
    assert result.projected.tolist() == [True, True, False, False]
    assert result.degenerate.tolist() == [False, True, False, False]
    assert result.failed.tolist() == [False, False, False, True]


@pytest.mark.parametrize("m", [[0.5], [0.51, 1.0], [0.5, 1.2, 9.0], [3.0, 6.0, 9.0]])
@pytest.mark.slow
def test_mle_against_a_general_optimiser_on_and_off_the_bound(m):
    for seed in range(10):
        y = mnk.MNK(m, 1.5).rvs(30, rng=seed)
        ours = METHODS["mle_mme"].estimate(summarise_values(y, "cumulative"), 30).alpha
        theirs, _ = maximise(y, np.ones(len(m)), 1.0, ftol=1e-15, gtol=1e-9)
        assert_allclose(ours, theirs, rtol=1e-5)


@pytest.mark.parametrize("k", [1, 2, 3, 8])
@pytest.mark.slow
def test_mle_meets_the_optimality_conditions_from_any_start(k):
    rng = np.random.default_rng(k)
    for n in (3, 10, 100) * 5:
        summary = summarise(draw(np.exp(rng.uniform(-4, 8, k)), 1.0, (100, n), rng))
        start = estimators.project(np.exp(rng.uniform(-14, 14, (100, k))).cumsum(axis=-1))
        alpha = estimators.mle(start, summary).alpha
        log_rate = np.log(alpha.sum(axis=-1) / summary.omega)[:, None]
        score = log_rate - special.digamma(alpha) + summary.mean_log
        free = alpha > estimators.lower_bounds(k)
        assert abs(score[free]).max(initial=0) < 1e-8
        assert (score[~free] < 0).all()


@pytest.mark.parametrize("method", METHODS)
def test_a_batch_equals_its_rows(method):
    summary = simulated([0.51, 0.49], 1.5, 40, 20)
    rows = [METHODS[method].estimate(summary.rows(i), 20).alpha for i in range(40)]
    assert_allclose(METHODS[method].estimate(summary, 20).alpha, rows, rtol=1e-10)


def test_pooled_blocks_equal_one_pass():
    powers = mnk.MNK([1, 3, 4], 5).rvs(50_001, rng=0, kind="powers")
    powers *= np.linspace(1, 9, len(powers))[:, None]
    whole = summarise(from_values(powers, "powers"))
    for pooled, expected in zip(summarise_values(powers, "powers"), whole, strict=True):
        assert_allclose(pooled, expected, rtol=1e-11)


@pytest.fixture(scope="module")
def large_samples():
    return simulated([1.0, 2.5, 4.0], 0.5, 8000, 1500)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.slow
def test_each_covariance_by_simulation(method, large_samples):
    alpha, omega = np.array([1.0, 2.5, 4.0]), np.array(0.5)
    theta = parameters(METHODS[method].estimate(large_samples, 1500).alpha, large_samples.omega)
    centred = np.sqrt(1500) * (theta - theta.mean(axis=0))
    products = centred[:, :, None] * centred[:, None, :]
    limit = with_omega(*limiting_covariance(alpha, omega, METHODS[method]))
    assert (abs(products.mean(axis=0) - limit) < 4.5 * stats.sem(products)).all()


def test_bias_against_a_numerical_gradient_and_the_known_limit():
    def information(point):
        alpha, rate = point[:-1], point[-1]
        matrix = np.diag([*special.polygamma(1, alpha), alpha.sum() / rate**2])
        matrix[-1, :-1] = matrix[:-1, -1] = -1 / rate
        return matrix

    point = np.array([0.7, 2.0, 5.0, 1.3])
    logdets = [
        [np.linalg.slogdet(information(point + s * h))[1] for s in (1, -1)]
        for h in 1e-6 * np.eye(4)
    ]
    expected = -np.linalg.solve(information(point), -np.diff(logdets).ravel() / 2e-6) / 2
    assert_allclose(first_order_bias(point[:-1]), expected[:-1], rtol=1e-6)
    assert_allclose(first_order_bias(np.array([1e12])), 3e12, rtol=1e-9)  # 3α for one gamma


@pytest.mark.slow
def test_the_new_estimators_at_the_line_of_sight_fit():
    summary, m = simulated([5.07, 5.36], 1.95, 50_000, 50), [5.07, 10.43]
    rmse = {
        name: np.sqrt(((METHODS[name].estimate(summary, 50).m - m) ** 2).mean(axis=0))
        for name in ("mle", "ufe", "mle_bc", "aee_cfe")
    }
    assert (abs(rmse["ufe"] / rmse["mle"] - 1) < 0.03).all()
    assert (rmse["mle_bc"] / rmse["mle"] < 0.95).all()
    assert (rmse["aee_cfe"] / rmse["mle"] > 2).all()


@pytest.mark.parametrize(("alpha", "omega"), [([1.5, 1.5], 1.0), ([3.0, 3.0, 3.0], 2.0)])
@pytest.mark.slow
def test_the_correction_removes_nine_tenths_of_the_bias(alpha, omega):
    summary = simulated(alpha, omega, 100_000, 50)
    before, after = (
        METHODS[name].estimate(summary, 50).m.mean(axis=0) - np.cumsum(alpha)
        for name in ("mle", "mle_bc")
    )
    assert (abs(after) < 0.1 * before).all()


@pytest.mark.parametrize("shape", [3, 0.002])  # at the second, whole samples lie far below the unit
def test_overwriting_a_sample_changes_no_summary(shape):
    sample = draw(np.array([1, shape]), 2, (40, 5), np.random.default_rng(0))
    ratio = sample.ratio.copy()
    expected = summarise(sample)
    assert (sample.ratio == ratio).all()
    np.testing.assert_equal(summarise(sample, overwrite=True), expected)
