import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mnk
from mnk.model import special

MODELS = [([0.7], 2.0), ([1.5, 3.0], 1.0), ([3.0, 6.5, 9.0, 60.0], 7.0)]


def exact_logpdf(y, m, omega):
    """The paper's equation (3), at 60 digits."""
    with mpmath.workdps(60):
        y, m = [0, *map(mpmath.mpf, y)], [0, *map(mpmath.mpf, m)]
        total = m[-1] * (mpmath.log(m[-1] / omega) - y[-1] ** 2 / omega)
        for j in range(1, len(y)):
            alpha = m[j] - m[j - 1]
            total += mpmath.log(2 * y[j]) - mpmath.loggamma(alpha)
            total += (alpha - 1) * mpmath.log(y[j] ** 2 - y[j - 1] ** 2)
        return float(total)


@pytest.mark.parametrize(
    ("y", "m", "omega", "expected"),
    [
        ([1, 30], [1.5, 3], 1, -2688.2744653987),
        ([1, 2], [400, 1600], 4, 5.6834451003117),
        (1, 1e15, 1, 17.043596844811),
        (4, 3, 9, -1.6976983937382),
    ],
)
def test_hard_densities(y, m, omega, expected):
    assert mnk.MNK(m, omega).logpdf(y) == pytest.approx(expected, rel=1e-12)


def test_density_against_mpmath_over_shapes_and_units():
    rng = np.random.default_rng(0)
    for _ in range(200):
        m = 0.5 + np.cumsum(10 ** rng.uniform(-0.3, 2, rng.integers(1, 5))) * 10 ** rng.uniform(
            0, 9
        )
        model = mnk.MNK(m, 10 ** rng.uniform(-200, 200))
        y = model.rvs(rng=rng) * rng.choice([1, 1e-3, 30])
        assert model.logpdf(y) == pytest.approx(exact_logpdf(y, m, model.omega), rel=1e-8, abs=1e-8)


def test_density_where_a_square_leaves_the_range_of_floats():
    model = mnk.MNK([1.5, 3], 1)
    assert model.logpdf([1e-200, 1]) == pytest.approx(exact_logpdf([1e-200, 1], [1.5, 3], 1))
    assert model.logpdf([1, 1e200]) == -np.inf


@pytest.mark.parametrize("y", [[2, 1], [0, 1], [-1, 1], [1, 1], [-2, -1], [1, np.inf]])
def test_outside_the_support(y):
    model = mnk.MNK([1.5, 3], 1)
    assert model.logpdf(y) == -np.inf
    assert model.pdf([y, [1, 2]]).tolist() == [0, model.pdf([1, 2])]


def test_shapes_follow_scipy():
    model = mnk.MNK([1.5, 3], 1)
    assert [model.rvs(size).shape for size in (None, 0, 5, (3, 4))] == [
        (2,),
        (0, 2),
        (5, 2),
        (3, 4, 2),
    ]
    assert model.logpdf(model.rvs((3, 4), rng=0)).shape == (3, 4)
    assert np.isnan(model.logpdf([1, np.nan]))
    assert (model.rvs(5, rng=3) == model.rvs(5, rng=np.random.default_rng(3))).all()
    with pytest.raises(AttributeError):
        model.omega = 2


def test_one_branch_is_scipys_nakagami():
    model, reference = mnk.MNK(2.5, 9), stats.nakagami(2.5, scale=3)
    y = np.linspace(0.1, 9, 20)
    assert_allclose(model.logpdf(y), reference.logpdf(y))
    assert_allclose(model.marginal(0).cdf(y), reference.cdf(y))
    assert_allclose([*model.mean(), *model.var()], reference.stats())
    assert_allclose([model.entropy(), *model.moment(3)], [reference.entropy(), reference.moment(3)])


@pytest.mark.parametrize("m", [0.5, 39, 41, 1000, 1e8, 1e15])
def test_moments_at_any_shape(m):
    with mpmath.workdps(60):
        mean = mpmath.rf(m, 0.5) / mpmath.sqrt(m)
        expected = [float(mean), float(1 - mean**2)]
    assert_allclose([*mnk.MNK(m, 1).mean(), *mnk.MNK(m, 1).var()], expected, rtol=1e-10)
    for order in (1, 7, -0.5, 200):
        with mpmath.workdps(60):
            expected = float(mpmath.rf(m, order / 2) / mpmath.mpf(m) ** (order / 2))
        assert mnk.MNK(m, 1).moment(order) == pytest.approx([expected], rel=1e-10)
    assert mnk.MNK(m, 1).moment(-2 * m) == np.inf
    assert mnk.MNK(1000, 1).mean() == pytest.approx(0.99987500781738, rel=1e-13)


@pytest.mark.parametrize("x", [1e-6, 0.5, 39.9, 40.1, 1e3, 1e14])
def test_series_against_mpmath(x):
    with mpmath.workdps(60):
        z = mpmath.mpf(x)
        expected = {
            special.digamma_gap: mpmath.log(z) - mpmath.psi(0, z),
            special.trigamma_excess: z * mpmath.psi(1, z) - 1,
            special.log_gamma_peak: z * mpmath.log(z) - z - mpmath.loggamma(z),
        }
    for function, value in expected.items():
        assert function(np.array([x]))[0] == pytest.approx(float(value), rel=1e-11)


@pytest.mark.parametrize(("m", "omega"), MODELS)
def test_sample_agrees_with_moments_entropy_and_outage(m, omega):
    model = mnk.MNK(m, omega)
    y = model.rvs(200_000, rng=0)

    def assert_mean(terms, expected):
        assert (abs(terms.mean(axis=0) - expected) < 4.5 * stats.sem(terms)).all()

    centred = y - model.mean()
    assert_mean(y, model.mean())
    assert_mean(centred[:, :, None] * centred[:, None, :], model.cov())
    assert_mean(-model.logpdf(y), model.entropy())
    for j in range(model.k):
        threshold = model.moment(2)[j] * 0.8
        assert_mean(1.0 * (y[:, j] ** 2 <= threshold), model.outage_probability(threshold, j + 1))


@pytest.mark.parametrize(("m", "omega"), MODELS)
def test_derivatives_against_finite_differences(m, omega):
    theta, model = np.array([*m, omega]), mnk.MNK(m, omega)
    y = mnk.MNK(np.array(m) * 1.2, omega * 0.9).rvs(20, rng=0)

    def slope(function):
        def at(point):
            return function(mnk.MNK(point[:-1], point[-1]), y)

        return [(at(theta + h) - at(theta - h)) / 2e-5 for h in 1e-5 * np.eye(len(theta))]

    assert_allclose(model.score(y), slope(mnk.MNK.loglik), rtol=1e-6, atol=1e-6)
    assert_allclose(model.hessian(y), slope(mnk.MNK.score), rtol=1e-6, atol=1e-6)
    large = model.rvs(200_000, rng=1)
    assert_allclose(-model.hessian(large) / len(large), model.fisher_information(), atol=0.01)


@pytest.mark.parametrize(
    ("m", "omega"),
    [
        ([0.4], 1),
        ([2, 2], 1),
        ([], 1),
        ([1, np.nan], 1),
        ([[1, 2]], 1),
        (1, 0),
        (1, [1, 2]),
        ("a", 1),
    ],
)
def test_bad_parameters(m, omega):
    with pytest.raises(ValueError, match=r"m |omega "):
        mnk.MNK(m, omega)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda d: d.rvs(-1), "size"),
        (lambda d: d.rvs(2.5), "size"),
        (lambda d: d.rvs(kind="volts"), "kind"),
        (lambda d: d.logpdf([1, 2, 3]), "length 2"),
        (lambda d: d.score([[1, 2, 3]]), "2 columns"),
        (lambda d: d.moment([2]), "one number"),
        (lambda d: d.marginal(2), "from 0 to 1"),
        (lambda d: d.marginal(-3), "from 0 to 1"),
        (lambda d: d.outage_probability(1, 0), "from 1 to 2"),
        (lambda d: d.outage_probability(1, 3), "from 1 to 2"),
        (lambda d: d.outage_probability(-0.5), "decibels"),
    ],
)
def test_bad_arguments(call, cause):
    with pytest.raises(mnk.DataError, match=cause):
        call(mnk.MNK([1.5, 3]))


def test_the_edges_of_what_is_allowed():
    model = mnk.MNK([0.5, 3], 2)
    assert repr(model) == "MNK(m=[0.5, 3.0], omega=2.0)"
    assert (model.outage_probability(0), model.marginal(-2).args, model.std() ** 2) == (
        0,
        (0.5,),
        pytest.approx(model.var()),
    )


def test_each_term_of_the_series_counts(monkeypatch):
    """At 10 the last term kept is visible, and about thirty times the first one left out."""
    monkeypatch.setattr(special, "_LARGE", 5.0)
    with mpmath.workdps(40):
        z = mpmath.mpf(10)
        expected = {
            special.digamma_gap: (mpmath.log(z) - mpmath.psi(0, z), 1e-12),
            special.trigamma_excess: (z * mpmath.psi(1, z) - 1, 1e-11),
            special.log_gamma_peak: (z * mpmath.log(z) - z - mpmath.loggamma(z), 1e-12),
            special.log_mean_envelope: (mpmath.log(mpmath.rf(z, 0.5) / mpmath.sqrt(z)), 2e-12),
        }
    for function, (value, error) in expected.items():
        assert function(np.array([10.0]))[0] == pytest.approx(float(value), abs=error)
