"""The study of outages, against SciPy's generalised gamma law and counts."""

import numpy as np
import pytest
from scipy import optimize, stats

from mnk.replication.simulation import combined
from mnk.replication.simulation.alpha_mu import fit_alpha_mu
from mnk.replication.simulation.combined import Rayleigh, Rician, true_outages


@pytest.mark.parametrize(("mu", "c"), [(1, 1), (0.4, 3), (8, 0.4)])
def test_the_alpha_mu_fit_is_scipys_maximum(mu, c):
    powers, levels = stats.gengamma(mu, c).rvs(500, random_state=0), np.array([0.001, 0.1, 0.9])
    best = optimize.minimize(
        lambda p: -stats.gengamma.logpdf(powers, *np.exp(p[:2]), scale=np.exp(p[2])).sum(),
        [np.log(mu), np.log(c), 0],
    ).x
    theirs = stats.gengamma(*np.exp(best[:2]), scale=np.exp(best[2]))
    ours = np.exp(fit_alpha_mu(np.log(powers)).quantile(levels))
    assert theirs.cdf(ours) == pytest.approx(levels, rel=2e-3)


@pytest.mark.parametrize(
    ("law", "joint"),
    [(Rayleigh(2, 0, 0), 1), (Rayleigh(4, 0.7, 10), 8.5), (Rician(1, 3), 1.87)],
)
def test_the_true_outage(law, joint):
    decibels = law.decibels(50_000, np.random.default_rng(0))
    totals = 10 * np.log10((10 ** (decibels / 10)).sum(axis=1))
    assert law.true_outage(np.quantile(totals, 0.1)) == pytest.approx(0.1, rel=0.05)
    found = true_outages(law, decibels)
    assert 100 * found["joint"] == pytest.approx(joint, rel=0.1)
    assert found["counted"] == pytest.approx(0.01, rel=0.15)
    assert 0.005 < found["alpha-mu"] < 0.015


def test_the_study_has_a_row_for_each_law_and_model(monkeypatch):
    for name, value in {
        "BRANCHES": 4,
        "CORRELATIONS": 0.7,
        "RICIAN_BRANCHES": 1,
        "RICIAN_FACTORS": 3,
    }.items():
        monkeypatch.setattr(combined, name, [value])
    rows = list(combined.outage_study(2, seed=0))
    values = {(row["spread_db"], row["rician_k"], row["model"]): row["value"] for row in rows}
    assert len(values) == 9 and len({tuple(row) for row in rows}) == 1
    assert values[10, 0, "joint"] == pytest.approx(0.085, rel=0.15)
