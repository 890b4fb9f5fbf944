"""The default run at full size: every verdict, the docs' figures, and the conventions."""

import html
import json
import re

import pandas as pd
import pytest

from mnk.files.tidy import read_claims, read_tidy
from mnk.inference import estimators
from mnk.inference.methods import PAPER
from mnk.replication import paper
from mnk.replication.claims.evidence import Evidence
from mnk.replication.claims.numbers import contrast_checks, number_checks
from mnk.replication.claims.verdicts import judge
from mnk.replication.documents.answer import answer
from mnk.replication.documents.findings import findings
from mnk.replication.documents.markup import prose
from mnk.replication.documents.tallies import tallies
from mnk.replication.simulation.causes import clip_increments
from mnk.replication.simulation.fits import fit_replicates
from mnk.replication.simulation.metrics import tidy_metrics
from mnk.replication.simulation.shards import load_replicates
from running import REPOSITORY, new_project, snakemake
from world import CONFIG, PUBLISHED

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def full(tmp_path_factory):
    project = new_project(tmp_path_factory.mktemp("full"))
    (project / "printed.txt").write_text(snakemake(project))
    return project


@pytest.fixture(scope="module")
def claims(full):
    return read_claims(full / "tables/claims.csv").set_index("claim", drop=False).rename_axis(None)


def flat(path):
    return " ".join(path.read_text().replace("’", "'").split())


def test_every_verdict_that_does_not_rest_on_time(claims):
    fixed = claims[~claims.claim.str.startswith("text/timing/")]
    assert set(fixed.index[fixed.verdict == "differs"]) == {
        "text/covariance/within_half_percent",
        "text/covariance/three_decimals",
        "text/covariance/mles_agree",
        "text/conclusion/same_rmse_as_mle",
        "text/realdata/squared_labels",
        "text/realdata/normalisation",
        "text/realdata/plain_proportion",
        "text/realdata/favourable_p_values",
        "text/realdata/cfe_test_size",
        "text/realdata/practical_accuracy",
        "text/realdata/competitive_likelihood",
        "text/realdata/mrc_is_nakagami",
        "text/realdata/four_scenarios",
        "text/conclusion/beats_both_starts",
    }
    unchecked = fixed[fixed.verdict == "not checked"]
    assert set(unchecked.index[unchecked.group != "measured"]) == {
        "text/covariance/omega_uncorrelated",
        "text/same_omega",
        "text/realdata/independent_subcarriers",
        "text/conclusion/plausible_fits",
    }
    # The statements are counted in docs/claims.md, which another test compares with this run.
    reproduced = fixed[(fixed.verdict == "reproduced") & (fixed.group != "statement")]
    assert reproduced.groupby(["group", "basis"]).size().to_dict() == {
        ("equation", "derived"): 35,
        ("theory", "derived"): 76,
        ("empirical", "rebuilt"): 114,
        ("contrast", "rebuilt"): 6,
        ("one-step", "cross-checked"): 8,
        ("log-likelihood", "cross-checked"): 4,
        ("p-value", "cross-checked"): 30,
    }


def plain(text):
    return text.replace("’", "'")


def test_the_documents_give_the_same_answer(full, claims):
    said = answer(claims, dataset_read=False)
    assert said.holds
    for text in (said.claim, said.outcome, *said.advice, *said.parts.values()):
        assert plain(text) in flat(full / "printed.txt")
        # The abstract puts an ordinal before each piece of advice, and lowers its first letter.
        assert prose(text).tex[1:] in flat(full / "report/replication.tex")
        assert plain(text) in plain(html.unescape(flat(full / "report/index.html")))


def test_the_docs_quote_this_run(full, claims):
    on_a_quiet_machine = claims.copy()
    on_a_quiet_machine.loc[claims.claim.str.startswith("text/timing/"), "verdict"] = "reproduced"
    on_a_quiet_machine.loc["text/timing/iteration_is_the_cost", "verdict"] = "differs"
    readme, page = flat(REPOSITORY / "README.md"), flat(REPOSITORY / "docs/claims.md")
    said = answer(on_a_quiet_machine, dataset_read=False)
    assert plain(f"{said.claim} **{said.outcome}**") in readme
    assert plain(" ".join(f"- {advice}" for advice in said.advice)) in readme
    for part, verdict in said.parts.items():
        assert f"| **{part}** | {plain(verdict)} |" in readme
    for tally in tallies(on_a_quiet_machine):
        row = [tally.title, *tally.by_basis.values(), str(tally.unchecked or "")]
        assert " ".join(f"| {' | '.join(row)} |".split()) in page
    found = findings(on_a_quiet_machine)
    places = [page.index(plain(reported.finding.title)) for reported in found]
    assert places == sorted(places)
    for reported in found:
        for tested in reported.statements:
            assert plain(tested.found) in page
    rule = json.loads((full / "data/derived/tolerance.json").read_text())
    assert f"{rule['comparisons']} random comparisons, so z = {rule['allowed_errors']:.2f}" in page
    assert re.search(
        rf"within {claims.z[claims.group == 'empirical'].abs().max():.2f} standard", page
    )
    for row in read_tidy(full / "tables/printed_fitted.csv").itertuples():
        assert f"{row.n_from_CFE:.2f} and {row.n_from_AEE_CFE:.2f} | {row.omega:.2f}" in page


@pytest.fixture(scope="module")
def case_3(full):
    """The replicates of Case 3 at n = 10,000: fewer cannot tell the conventions apart."""
    streams = {key: CONFIG[key] for key in ("seed", "sampler")}
    design = {"case": "C3", **paper.CASES["C3"], "n": paper.COVARIANCE_N, **streams}
    found = (full / "data/derived/shards/C3/n10000").glob("*.npz")
    shards = sorted(found, key=lambda path: int(path.stem.split("-")[0]))
    return design, load_replicates(shards, design, paper.REPLICATIONS)


def differing(full, case_3, **replaced):
    fits = fit_replicates(*case_3, PAPER)
    fits.estimates.update(replaced)
    entries = {k: v for k, v in PUBLISHED.items() if "C3" in k.table and k.kind == "empirical"}
    run = Evidence(CONFIG, entries, pd.DataFrame(tidy_metrics(fits)))
    rule = json.loads((full / "data/derived/tolerance.json").read_text())
    rows = [
        judge(check, rule["allowed_errors"])
        for check in [*number_checks(run), *contrast_checks(run)]
    ]
    assert len(rows) == 36
    return {row["claim"] for row in rows if row["verdict"] != "reproduced"}


def test_clipping_the_increments_differs(full, case_3):
    clipped = clip_increments(estimators.raw_mme(case_3[1]))
    assert differing(full, case_3, MME=estimators.project(clipped)) == {
        "cov_C3_MME/MME/empirical/var(m2)",
        "cov_C3_MME/MME/empirical/cov(m1;m2)",
    }


def test_stepping_from_the_raw_start_differs(full, case_3):
    stepped = estimators.raw_step(estimators.raw_mme(case_3[1]), case_3[1])
    found = differing(full, case_3, AEE_MME=estimators.project(stepped))
    assert "contrast/C3/AEE_MME-MLE_MME/var(m2)" in found
    assert all("AEE_MME" in claim for claim in found)


def test_clipping_the_free_maximum_differs(full, case_3):
    m = estimators.raw_mme(case_3[1])
    for _ in range(6):
        m = estimators.raw_step(m, case_3[1])
    found = differing(full, case_3, MLE_MME=estimators.project(m), MLE_CFE=estimators.project(m))
    assert {f"contrast/C3/AEE_{t}-MLE_{t}/var(m2)" for t in ("MME", "CFE")} <= found
    assert all("MLE" in claim for claim in found)
