"""The verdicts in words, the tables and the figures, from made-up results."""

from contextlib import contextmanager
from pathlib import Path

import pandas as pd
import pytest
from matplotlib.figure import Figure

from mnk.claims.paper import LOS_CELL, NLOS_CELL, measured
from mnk.plots import style
from mnk.plots.differences import plot_differences
from mnk.plots.simulation import plot_performance, plot_timing
from mnk.render import report, verdict
from mnk.render.comparison import comparison_tables
from mnk.render.markup import number, prose, rich
from mnk.render.tables import cases_table, covariance_table, typeset
from world import CONFIG, PUBLISHED, World, key


@pytest.fixture
def world():
    world = World()
    world.metrics["C3", 50, "AEE_MME", "m1", "RRMSE"] = 0.79
    return world


def test_three_verdicts(world):
    assert verdict.verdicts(world.claims(), dataset_read=False) == {
        "Theory": "All 2 results checked hold. The proofs were not checked.",
        "Simulation": "Its numbers replicate. One statement needs a qualification.",
        "Real data": "Its tables were not rebuilt, because the dataset was not read.",
    }
    world.theory["equation_2"] = 1e-9
    world.published[key("cov_C3_MME/MME/empirical/var(m2)")] = "5.000"
    world.published[measured(LOS_CELL, "MME", "SD_p")] = "0.9000"
    said = verdict.verdicts(world.claims(), dataset_read=True)
    assert said["Theory"] == "The check fails for 1 of its 2 results."
    assert said["Simulation"].startswith("Some of its numbers do not replicate.")
    assert (
        "was not identified. The check fails for 1 printed number. Three statements do not"
        in said["Real data"]
    )


def test_rebuilt_tables_are_named(world):
    world.recover(LOS_CELL)
    assert (
        verdict.verdicts(world.claims(), True)["Real data"]
        == "Only Table 9 was rebuilt from the dataset."
    )
    world.recover(NLOS_CELL)
    assert (
        verdict.verdicts(world.claims(), True)["Real data"]
        == "Both tables were rebuilt from the dataset."
    )
    assert verdict.searches(world.claims()) == {"Table 9": "So it went.", "Table 8": "So it went."}


def test_a_partial_run_claims_less(world):
    world.config["cases"] = {"C1": CONFIG["cases"]["C1"]}
    assert "checks only some" in verdict.verdicts(world.claims(), False)["Simulation"]
    world.config["cases"] = {}
    assert (
        verdict.verdicts(world.claims(), False)["Simulation"]
        == "This run checks none of its numbers."
    )
    assert not verdict.caveats(CONFIG, [], "")
    for reduced in ({"replications": 99_999}, {"bootstrap": 1998}):
        assert verdict.caveats(CONFIG | reduced, ["x"], "").keys() == {"reduced", "dataset"}


def test_counts_keep_bases_and_zeros_apart(world):
    found = {
        kind.title: (*kind.by_basis.values(), kind.unchecked)
        for kind in verdict.kinds(world.claims())
    }
    assert found["Simulation: cells of Tables 2–7"] == ("72 of 72", "48 of 48", "", 0)
    assert found["Simulation: cells that are zero in theory"] == ("42 of 42", "28 of 28", "", 0)
    assert found["Real data: cells of Tables 8 and 9"] == ("", "", "30 of 30", 90)
    facts = report.facts(world.claims())
    assert facts["simulated"] == {"all": 72, "checked": 72, "hold": 72}
    assert (
        facts["quoted"]["hold"],
        facts["rebuilt"]["all"],
        facts["crossed"]["p-value"]["hold"],
    ) == (15, 0, 30)


def test_findings_are_ordered_by_consequence(world):
    world.published[key("cov_C1_MME/MME/empirical/var(m1)")] = "6.600"
    world.published[measured(LOS_CELL, "MME", "m2")] = "10.6638"
    world.sizes["CFE", "SD"] = 0.12
    found = verdict.findings(world.claims())
    assert found[0].title == "The check fails for 1 result in Table 2"
    assert [finding.rows[0].claim.rpartition("/")[2] for finding in found[1:]] == [
        "cfe_test_size", "normalisation", "same_rmse_as_mle", "within_half_percent",
    ]  # fmt: skip
    assert "Section 4 of the paper does disclose" in found[3].matters
    assert "12.0% by SD" in found[1].found


def times(world):
    rows = [(*place, time, time, 0.1) for place, time in world.times.items()]
    return pd.DataFrame(
        rows, columns=["estimator", "solver", "n", "median_ms", "elapsed_ms", "mcse"]
    )


def test_the_finding_on_speed_says_both(world):
    world.times["MLE_CFE", "Newton", 100] = 1.8
    costs, claims = report.cost_ranges(times(world)), world.claims()
    assert costs == {"optimiser": "6.0 to 6.0", "newton": "1.2 to 6.0"}
    speed, other = (
        report.with_costs(finding, costs, claims) for finding in verdict.findings(claims)
    )
    assert "bears out" in speed.found and "1.2 to 6.0" in speed.found
    assert "Newton" not in other.found


def test_comparisons_have_the_papers_layout(world):
    world.published = PUBLISHED
    tables = comparison_tables(world.claims())
    shapes = {
        name: ([len(g) for g in table.groups], len(table.header)) for name, table in tables.items()
    }
    assert shapes["cov_C1_MME"] == ([2, 3], 6)
    assert shapes["cov_C2_CFE"] == ([3, 3, 3], 6)
    assert shapes[f"detail_{LOS_CELL}"] == ([4, 3, 3], 7)
    limit, simulated = (row[2].html for row in tables["cov_C1_MME"].groups[0])
    assert limit == '24.000<span class="found">24.000</span>'
    assert simulated == '23.944<span class="found differs">24.000</span>'
    p_values = tables[f"detail_{LOS_CELL}"].groups[1][0]
    assert "crossed" in p_values[1].html and p_values[4].html == "0.2620"


def test_only_the_papers_exhibits_take_its_numbers(world, tmp_path):
    config = CONFIG | {"cases": CONFIG["cases"] | {"C2": {"m": [1, 2], "omega": 1}}}
    paths = [
        Path(f"{name}.svg") for name in ("differences", "perf_C2_m1", "perf_C3_m1", "timing_CFE")
    ]
    found = {
        part: [f.number for f in figures] for part, figures in report.figures(paths, config).items()
    }
    assert found == {"paper": ["6", "8b"], "differences": ["R1"], "own": ["R2"]}
    names = [
        "sim_cases",
        *(f"cov_C{i}_{t}" for i in "123" for t in ("MME", "CFE")),
        "detail_standin_LoS",
    ]
    for name in names:
        (tmp_path / f"{name}.html").write_text(f"<figcaption>{name}")
    paths = [tmp_path / f"{name}.html" for name in names]
    tables = report.tables(world.claims(), paths, CONFIG)
    assert [table.html.split("<b>")[1][:8] for table in tables["paper"]] == [
        f"Table {i}." for i in range(1, 10)
    ]
    assert [table.html for table in tables["own"]] == [
        "<figcaption><b>Table R2.</b> detail_standin_LoS"
    ]
    assert len(report.tables(world.claims(), paths, config)["own"]) == 4


def test_the_stand_alone_tables():
    rows = [(*k[1:], float(v), 0.0123) for k, v in PUBLISHED.items() if k.table == "cov_C2_MME"]
    entries = pd.DataFrame(rows, columns=["estimator", "kind", "quantity", "value", "mcse"])
    both = typeset(covariance_table(entries.astype(str).to_dict("records"), "C2", 10_000, 5), "x")
    assert (
        r"Var($m_{1}$) & 22.000 & 21.809 (0.012) & 7.099 & 7.077 (0.012) & 7.075 (0.012) \\"
        in both.tex
    )
    assert both.html.count("<tbody>") == 3
    (row,) = cases_table({"C7": {"m": [1, 2.5], "omega": 3, "description": "x"}}).groups[0]
    assert row == ["7", "2", "(1.0, 2.5)", "3.0", "x"]


def test_text_stays_text():
    assert (
        rich("a_b & 5% <i> é 中 --").tex
        == r"a\_b \& 5\% \ensuremath{<}i\ensuremath{>} \'{e} {[}U+4E2D{]} -{}-"
    )
    assert rich("<i>").html == "&lt;i&gt;"
    assert (
        prose("AEE_MME for m2 at n").html
        == "AEE<sub>MME</sub> for <i>m</i><sub>2</sub> at <i>n</i>"
    )
    assert [number(v, 2) for v in (-0.001, -1.234, 2e6, float("nan"))] == [
        "0.00",
        "−1.23",
        "2.00e+06",
        "",
    ]


@pytest.fixture
def canvas(monkeypatch):
    figure = Figure()
    monkeypatch.setattr(style, "figure", contextmanager(lambda *_, **__: iter([figure])))
    return figure


def drawn(axes):
    return {
        line.get_label(): list(line.get_ydata())
        for line in axes.lines
        if line.get_label()[0] != "_"
    }


def test_each_panel_shows_its_metric_and_track(world, canvas):
    rows = [(*place, value, 0.01) for place, value in world.metrics.items() if place[0] == "C3"]
    metrics = pd.DataFrame(
        rows, columns=["case", "n", "estimator", "parameter", "metric", "value", "mcse"]
    )
    rmse = metrics.query("metric == 'AB'").assign(metric="RMSE", value=7.0)
    plot_performance(pd.concat([metrics, rmse]), "m2", [])
    assert [drawn(axes).get("MME", [None])[0] for axes in canvas.axes] == [
        0.09,
        7,
        2.45,
        None,
        None,
        None,
    ]
    assert drawn(canvas.axes[5])["CFE"] == [1.05] * 5
    low, high = canvas.axes[2].collections[0].get_segments()[0][:, 1]
    assert (low, high) == pytest.approx((2.43, 2.47))
    assert [axes.get_yscale() for axes in canvas.axes[:3]] == ["log", "log", "linear"]


def test_the_timing_figure_shows_both_solvers(world, canvas):
    world.times["MLE_CFE", "Newton", 100] = 2
    plot_timing(times(world), "CFE", [])
    assert list(drawn(canvas.axes[0]).values()) == [[1, 1], [1.5, 1.5], [2, 9], [9, 9]]


def test_a_difference_is_marked_in_its_lane(world, canvas):
    world.metrics["C2", 10_000, "MME", "var(m1)", "ncov"] += 1
    plot_differences(world.claims(), 4, [])
    (mark,) = (line for line in canvas.axes[0].lines if line.get_marker() == "X")
    assert (mark.get_xdata()[0], round(mark.get_ydata()[0])) == (6, 1)


def test_wrong_statements_are_counted_apart_from_those_that_go_too_far(world):
    claims = world.claims()
    wrong = ["text/covariance/three_decimals", "text/covariance/within_half_percent"]
    claims.loc[claims.claim.isin(wrong), "verdict"] = "differs"
    assert (
        verdict.verdicts(claims, dataset_read=False)["Simulation"]
        == "Its numbers replicate. Two statements do not hold as worded, and one needs a"
        " qualification."
    )
