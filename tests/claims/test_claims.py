"""The verdicts, and that they can fail."""

import json
import runpy

import numpy as np
import pandas as pd
import pytest
import yaml

from mnk.claims import paper
from mnk.claims.evidence import Evidence
from mnk.claims.numbers import contrast_checks, number_checks
from mnk.claims.printed import PrintedTable, fit_unknowns, recompute
from mnk.claims.verdicts import Check, Entry, judge, multiplier
from mnk.inference import estimators
from mnk.inference.methods import PAPER
from mnk.model.likelihood import shapes
from mnk.render.report import headline
from mnk.simulation.fits import fit_replicates
from mnk.simulation.metrics import tidy_metrics
from mnk.simulation.shards import load_replicates
from mnk.storage.tidy import read_tidy
from running import REPOSITORY, new_project, snakemake

CONFIG = yaml.safe_load((REPOSITORY / "config/config.yaml").read_text())
PUBLISHED_FILE = REPOSITORY / "config/published.csv"
PUBLISHED = paper.read_published(PUBLISHED_FILE)


@pytest.mark.parametrize(
    ("entries", "relation", "verdict"),
    [
        ([Entry(1.0049)], "=", "reproduced"),
        ([Entry(1.0051)], "=", "differs"),
        ([Entry(0.96, 0.01)], "=", "reproduced"),
        ([Entry(0.95, 0.01)], "=", "differs"),
        ([Entry(0.5), Entry(1.2, 0.1)], "<=", "reproduced"),
        ([Entry(1.01), Entry(1.2, 0.1)], "<=", "differs"),
        ([Entry(0.5), Entry(2)], ">=", "differs"),
        ([Entry(1), Entry(np.nan)], "=", "differs"),
        ([], "=", "not checked"),
    ],
)
def test_the_rule(entries, relation, verdict):
    assert judge(Check("c", "g", "1.00", entries, 0.005, relation), 4)["verdict"] == verdict


def test_the_allowance_grows_with_the_comparisons():
    assert [round(multiplier(count), 2) for count in (1, 100)] == [2.58, 3.89]


@pytest.mark.parametrize(("cell", "n"), [*zip(paper.CELLS, (46, 47), strict=True)])
def test_the_printed_tables_imply_whole_sample_sizes(cell, n):
    fitted = fit_unknowns(PrintedTable(PUBLISHED, f"detail_{cell}"), 19, 0)
    assert [fitted["n_from_CFE"], fitted["n_from_AEE_CFE"]] == pytest.approx([n, n], abs=0.015)


def test_no_recomputed_cell_reads_its_own_published_value():
    name = f"detail_{paper.CELLS[0]}"
    outputs = [key for key in PUBLISHED if key.quantity.endswith("_p")]
    blinded = PUBLISHED | dict.fromkeys(outputs, "0.1234")
    before, after = (
        [*recompute(PrintedTable(p, name), 46, 2, 19, 0)] for p in (PUBLISHED, blinded)
    )
    assert before == after
    blinded = PUBLISHED | {paper.Key(name, "AEE_MME", "measured", "m1"): "3.5"}
    assert next(recompute(PrintedTable(blinded, name), 46, 2, 19, 0)) == before[0]


def judge_again(smoke, folder, published=PUBLISHED_FILE, **config):
    root = smoke.project / "smoke"
    runpy.run_path(REPOSITORY / "workflow/scripts/claims.py")["main"](
        published=published,
        metrics=list(root.glob("data/derived/metrics/*/*/paper.csv")),
        covariances=list(root.glob("tables/cov_*.csv")),
        timing=root / "tables/timing.csv",
        recomputed=root / "tables/printed_checked.csv",
        config=CONFIG | {"replications": 2000, "bootstrap": 199} | config,
        claims=folder / "claims.csv",
        tolerance=folder / "tolerance.json",
    )
    return read_tidy(folder / "claims.csv").set_index("claim")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "value"),
    [
        ("cov_C1_CFE/CFE/theory/var(m1)", "2.827"),
        ("cov_C2_MME/MME/empirical/var(m3)", "120.000"),
        ("detail_ULAlabLoS_sc59/AEE_CFE/measured/m2", "7.9170"),
        ("detail_URAlabnLoS_sc24/MLE_MME/measured/CD_p", "0.2000"),
    ],
)
def test_a_changed_published_value_turns_its_verdict_alone(smoke, tmp_path, claim, value):
    changed = PUBLISHED | {paper.Key(*claim.split("/")): value}
    lines = [",".join([*key, printed]) for key, printed in changed.items()]
    (tmp_path / "p.csv").write_text("\n".join(["table,estimator,kind,quantity,value", *lines]))
    before, after = judge_again(smoke, tmp_path), judge_again(smoke, tmp_path, tmp_path / "p.csv")
    assert after.index[after.verdict != before.verdict].tolist() == [claim]
    assert after.verdict[claim] == "differs"
    assert headline(after)[0].startswith("Some of the paper’s numbers do not replicate")


@pytest.mark.slow
def test_a_changed_case_is_not_compared_with_the_paper(smoke, tmp_path):
    claims = judge_again(smoke, tmp_path, cases=CONFIG["cases"] | {"C2": {"m": [3, 6], "omega": 2}})
    assert set(claims.filter(like="C2_", axis=0).verdict) == {"not checked"}
    assert set(claims.filter(like="cov_C1", axis=0).verdict) == {"reproduced"}
    assert "only part of the paper" in headline(claims)[0]
    claims = judge_again(smoke, tmp_path, timing=CONFIG["timing"] | {"repetitions": 2})
    assert set(claims.filter(like="timing", axis=0).verdict) == {"not checked"}
    assert "only part of the paper" in headline(claims)[0]


@pytest.fixture(scope="module")
def case_3(tmp_path_factory):
    """The default run's replicates of Case 3 at n = 10,000: fewer cannot tell conventions apart."""
    streams = {key: CONFIG[key] for key in ("seed", "sampler")}
    design = {"case": "C3", **paper.CASES["C3"], "n": paper.COVARIANCE_N, **streams}
    project = new_project(tmp_path_factory.mktemp("full"))
    snakemake(project, "data/derived/fits/C3/n10000/paper.npz")
    shards = sorted(project.rglob("*0-*0.npz"), key=lambda path: int(path.stem.split("-")[0]))
    return design, load_replicates(shards, design, paper.REPLICATIONS)


def differing(smoke, case_3, **replaced):
    fits = fit_replicates(*case_3, PAPER)
    fits.estimates.update(replaced)
    evidence = Evidence(CONFIG, PUBLISHED, pd.DataFrame(tidy_metrics(fits)), {}, pd.DataFrame())
    cells = {k: v for k, v in PUBLISHED.items() if "C3" in k.table and k.kind == "empirical"}
    nothing = pd.DataFrame(columns=["table", "estimator", "quantity"])
    checks = [*number_checks(cells, evidence, nothing), *contrast_checks(cells, evidence)]
    rule = json.loads((smoke.project / "smoke/data/derived/tolerance.json").read_text())
    rows = [judge(check, rule["allowed_errors"]) for check in checks]
    assert len(rows) == 36
    return {row["claim"] for row in rows if row["verdict"] != "reproduced"}


@pytest.mark.slow
def test_case_3_is_reproduced_at_full_size(smoke, case_3):
    assert differing(smoke, case_3) == set()


@pytest.mark.slow
def test_clipping_the_increments_differs(smoke, case_3):
    clipped = np.maximum(shapes(estimators.raw_mme(case_3[1])), estimators.lower_bounds(2))
    assert differing(smoke, case_3, MME=estimators.project(clipped.cumsum(axis=-1))) == {
        "cov_C3_MME/MME/empirical/var(m2)",
        "cov_C3_MME/MME/empirical/cov(m1;m2)",
    }


@pytest.mark.slow
def test_stepping_from_the_raw_start_differs(smoke, case_3):
    stepped = estimators.raw_step(estimators.raw_mme(case_3[1]), case_3[1])
    found = differing(smoke, case_3, AEE_MME=estimators.project(stepped))
    assert "contrast/C3/AEE_MME-MLE_MME/var(m2)" in found
    assert all("AEE_MME" in claim for claim in found)


@pytest.mark.slow
def test_clipping_the_free_maximum_differs(smoke, case_3):
    m = estimators.raw_mme(case_3[1])
    for _ in range(6):
        m = estimators.raw_step(m, case_3[1])
    found = differing(smoke, case_3, MLE_MME=estimators.project(m), MLE_CFE=estimators.project(m))
    assert {f"contrast/C3/AEE_{t}-MLE_{t}/var(m2)" for t in ("MME", "CFE")} <= found
    assert all("MLE" in claim for claim in found)
