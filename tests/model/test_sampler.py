"""Both samplers against the gamma law. Each check is at a level of about 1e-5."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from mnk.model import gamma

SHAPES = [1e-6, 1e-3, 0.05, 0.49, 0.51, 1.0, 1.5, 3.0, 40.0, 1e4, 1e12]
N = 1_000_000


def log_draws(sampler, shape, size=N):
    out = np.empty(size)
    gamma.SAMPLERS[sampler](shape, np.random.default_rng(0), out)
    return out


def cdf(shape, v):
    if shape > 1e9:  # SciPy's incomplete gamma loses its tails here, where the law is normal
        return special.ndtr(v * np.sqrt(shape))
    x = v + np.log(shape)
    tiny = np.exp(np.minimum(shape * x - special.gammaln(shape + 1), 0))
    return np.where(x < -500, tiny, special.gammainc(shape, np.exp(x)))


def assert_uniform(u):
    tails = np.array([1e-5, 1e-4, 1e-3])
    edges = np.concatenate([[0], tails, np.linspace(0.01, 0.99, 99), 1 - tails[::-1], [1]])
    assert stats.chisquare(np.histogram(u, edges)[0], len(u) * np.diff(edges)).pvalue > 1e-5


@pytest.mark.parametrize("sampler", gamma.SAMPLERS)
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.slow
def test_law_tails_and_log_moments(sampler, shape):
    v = log_draws(sampler, shape)
    assert_uniform(cdf(shape, v))
    centred = v - (special.digamma(shape) - np.log(shape))
    for power, expected in [
        (1, 0),
        (2, special.polygamma(1, shape)),
        (3, special.polygamma(2, shape)),
    ]:
        terms = centred**power
        assert abs(terms.mean() - expected) < 4.5 * stats.sem(terms)
    assert abs(np.corrcoef(v[1:], v[:-1])[0, 1]) < 4.5 / np.sqrt(N)


@pytest.mark.parametrize("shape", [0.01, 0.49, 3.0, 1e4])
@pytest.mark.slow
def test_exact_with_so_few_strips_that_wedges_and_tails_carry_the_law(shape, monkeypatch):
    monkeypatch.setattr(gamma, "_FINE", 3)
    assert gamma._hat(shape, 3).squeeze.mean() < 0.5
    assert_uniform(cdf(shape, log_draws("strips", shape)))


@pytest.mark.parametrize("shape", [0.05, 0.5, 3.0, 400.0])
def test_pieces_have_equal_area_and_enclose_the_density(shape):
    hat = gamma._hat(shape, gamma._FINE)
    area = np.abs(hat.width) * hat.height
    np.testing.assert_allclose(area, area[0], rtol=1e-12)

    def density(v):
        return np.exp(shape * (v - np.expm1(np.minimum(v, 700))))

    for across in (0.0, 0.3, 1.0):
        inside = density(hat.edge + across * hat.width)
        assert (inside <= hat.height * np.exp(-across * hat.is_tail) * (1 + 1e-9)).all()
        assert (inside >= hat.height * hat.squeeze * (1 - 1e-9)).all()
    total = integrate.quad(density, -np.inf, 0)[0] + integrate.quad(density, 0, 20)[0]
    assert total < area.sum() < 1.01 * total
