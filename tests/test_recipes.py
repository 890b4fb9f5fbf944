"""One more entry in a list of docs/development.md shows wherever that family does."""

import numpy as np
import pandas as pd
import pytest

import mnk
from mnk.channels.detail import bootstrap_tests, six_fits
from mnk.channels.samples import Channel
from mnk.channels.sweep import share_rejected, sweep
from mnk.claims import checks
from mnk.claims.cross_check import CrossCheck
from mnk.claims.paper import LOS_CELL, printed_table
from mnk.cli.arguments import command_parser
from mnk.inference.discrepancy import STATISTICS
from mnk.inference.methods import METHODS, family
from mnk.plots.extensions import plot_accuracy, plot_coverage, plot_rejections
from mnk.plots.sweep import plot_sweep
from mnk.render.detail import detail_table
from mnk.render.markup import prose
from mnk.render.tables import typeset
from mnk.simulation.fits import fit_replicates
from mnk.simulation.metrics import tidy_metrics
from mnk.simulation.rejections import rejection_rates
from mnk.simulation.shards import simulate
from mnk.simulation.unit_sweep import unit_sweep
from world import PUBLISHED, World

DESIGN = {"case": "A", "m": [1.5, 3], "omega": 1, "n": 20, "seed": 1, "sampler": "strips"}
POWERS = mnk.MNK([2, 4], 30).rvs(20, rng=0, kind="powers")


def test_a_new_estimator(monkeypatch, tmp_path):
    monkeypatch.setitem(METHODS, "new_one", METHODS["ufe"]._replace(name="NEW", subscript="ONE"))
    assert mnk.gof(POWERS, "new_one", kind="powers", n_resamples=9).fit.method == "new_one"
    assert command_parser().parse_args(["fit", "-", "--method", "NEW_ONE"]).method == "new_one"
    assert prose("NEW_ONE").html == "NEW<sub>ONE</sub>"
    summary = simulate(DESIGN, 0, 100)
    assert "NEW_ONE" in {row["estimator"] for row in unit_sweep(DESIGN, summary, [1])}
    metrics = pd.DataFrame(
        tidy_metrics(fit_replicates(DESIGN, summary, family("extended")), coverage=True)
    )
    plot_accuracy(metrics, [tmp_path / "a.svg"])
    plot_coverage(metrics[metrics.metric == "wald_coverage"], [tmp_path / "c.svg"])
    assert all("mathrm{NEW}" in (tmp_path / name).read_text() for name in ("a.svg", "c.svg"))


def test_a_new_statistic(monkeypatch, tmp_path):
    table = CrossCheck("t", printed_table(PUBLISHED, "ULAlabLoS_sc59"), 19, 0)
    before = list(table.recompute(47, 2))
    monkeypatch.setitem(STATISTICS, "XD", STATISTICS["CD"]._replace(title="extra"))
    assert list(table.recompute(47, 2)) == before
    test = mnk.gof(POWERS, kind="powers", n_resamples=19)
    assert test.pvalue["XD"] == test.pvalue["CD"]
    assert "XD extra" in test.summary()
    assert "XD" in mnk.squared_discrepancy([[0.5]])
    cell = {"name": "c", "source": "h.npy", "subcarrier": 0, "antennas": [0, 1], "positions": 20}
    fits = pd.DataFrame(six_fits(POWERS))
    rows = pd.concat([fits, pd.DataFrame(bootstrap_tests(POWERS, fits, "c", 19, 0))])
    facts = {"cell": cell, "total": 20, "positions": [], "zeros": [], "outliers": []}
    assert "XD statistic" in typeset(detail_table(rows, facts, 19, False), "x").tex
    swept = sweep(Channel(cell, 20, np.sqrt(POWERS)[..., None], np.empty(0)), 19, 0)
    plot_sweep(swept, pd.DataFrame(share_rejected(swept)), 0, "", [tmp_path / "s.svg"])
    plot_rejections(pd.DataFrame(rejection_rates("x", DESIGN, 20, 3, 19, 0)), [tmp_path / "r.svg"])
    assert all("XD" in (tmp_path / name).read_text() for name in ("s.svg", "r.svg"))


@pytest.mark.parametrize("doubled", ["statement", "search"])
def test_a_doubled_claim_name_is_an_error(doubled, monkeypatch):
    world = World()
    world.recover(LOS_CELL)
    names = [check.claim for check in world.checks() if check.group == "recovered"]
    assert names and set(names) <= {check.claim for check in World().checks()}
    if doubled == "search":
        world.recover(LOS_CELL)
    else:
        monkeypatch.setattr(checks, "STATEMENTS", [*checks.STATEMENTS, checks.STATEMENTS[0]])
    with pytest.raises(mnk.DataError, match=r"more than one claim is called (text|search)/"):
        world.checks()
