"""The answer, the verdicts and the findings in words, from made-up results."""

from pathlib import Path

import pandas as pd
import pytest

from mnk.replication.documents import report
from mnk.replication.documents.answer import answer
from mnk.replication.documents.findings import findings, statements
from mnk.replication.documents.markup import prose
from mnk.replication.documents.remarks import caveats, closing_lines, searches
from mnk.replication.documents.tallies import tallies
from mnk.replication.paper import LOS_CELL, NLOS_CELL, measured
from world import CONFIG, World, key

CFE_ROWS = [
    f"text/realdata/{name}"
    for name in ("practical_accuracy", "favourable_p_values", "cfe_test_size")
]


@pytest.fixture
def world():
    world = World()
    world.metrics["C3", 50, "AEE_MME", "m1", "RRMSE"] = 0.79
    for n in (50, 100):  # the transient that the paper discloses
        world.metrics["C3", n, "AEE_MME", "m2", "RRMSE"] = 1.1
        world.metrics["C3", n, "CFE", "m2", "RRMSE"] = 1.2
    return world


@pytest.fixture(scope="module")
def claims():
    return World().claims()


def differing(claims, *names):
    """The claims, with these alone differing."""
    verdicts = claims.verdict.replace("differs", "reproduced")
    verdicts[list(names)] = "differs"
    return claims.assign(verdict=verdicts)


def parts(claims, dataset_read):
    return answer(claims, dataset_read).parts


def test_the_central_claim_follows_the_run(world):
    def outcome():
        said = answer(world.claims(), False)
        assert said.outcome in " ".join(closing_lines(said, [], [Path("x")]).split())
        return said.holds, said.outcome

    holds, words = outcome()
    assert holds and "efficiency replicates" in words
    world.metrics["C2", 10_000, "AEE_CFE", "m2", "RRMSE"] = 1.2
    holds, words = outcome()
    assert not holds and "does not replicate in this run, where it fails 1 of" in words
    world.config["cases"] = {"C1": CONFIG["cases"]["C1"]}
    holds, words = outcome()
    assert not holds and "checks only part" in words
    world.config["cases"] = {}
    holds, words = outcome()
    assert not holds and "does not check" in words


@pytest.mark.parametrize(
    ("claim", "is_central"),
    [
        ("text/C3/mle_level_at_10000", True),
        ("text/conclusion/AEE_MME_beats_MME", True),
        ("cov_C1_CFE/AEE_CFE/empirical/var(m1)", True),
        ("cov_C1_CFE/CFE/empirical/var(m1)", False),
        ("text/conclusion/beats_both_starts", False),
    ],
)
def test_what_the_central_claim_rests_on(claims, claim, is_central):
    assert answer(differing(claims, claim), False).holds != is_central


def test_advice_is_given_once_and_only_for_what_differs(claims):
    assert answer(differing(claims), False).advice == []
    spoilt = differing(
        claims, "text/realdata/mrc_is_nakagami", "text/conclusion/same_rmse_as_mle", *CFE_ROWS
    )
    first, second = answer(spoilt, False).advice
    assert "unit" in first and "antennas" in second


def test_findings_are_merged_and_ordered_by_consequence(claims):
    slip, method = "text/covariance/three_decimals", "text/realdata/normalisation"
    number = "cov_C1_MME/MME/empirical/var(m1)"
    found = findings(differing(claims, slip, method, number, *CFE_ROWS))
    assert found[0].finding.title == "The check fails for 1 result in Table 2"
    rows = [[row.claim for row in reported.rows] for reported in found]
    assert rows == [[number], CFE_ROWS, [method], [slip]]
    assert [reported.is_slip for reported in found] == [False, False, False, True]
    matters, first, second, third = found[1].paragraphs
    assert first.startswith("The paper offers its application")
    assert second.startswith("The paper credits AEE_CFE")
    assert found[2].paragraphs[0].startswith("The paper says that each antenna")
    assert third.endswith(f"{claims.found[CFE_ROWS[2]]} The MLE's tests do keep their level.")
    assert matters == found[1].finding.matters
    assert found[2].paragraphs[-1] == found[2].finding.matters


def test_a_reading_that_holds_is_given_beside_the_one_that_fails(claims):
    def told(*names):
        return " ".join(findings(differing(claims, *names))[-1].paragraphs)

    both, own = "text/conclusion/beats_both_starts", "text/conclusion/AEE_CFE_beats_CFE"
    assert told(both).count("own start in every setting") == 1
    assert "own start" not in told(both, own)


def test_the_appendix_says_what_each_value_is(claims):
    outcomes = {tested.row.claim: tested.outcome for tested in statements(claims)}
    said = prose(outcomes["text/C2/AEE_CFE_earlier"]).html
    assert said.startswith("The value is the first RRMSE minus the second.") and "is −0.03" in said
    assert outcomes["text/C3/larger_rrmse"].endswith("is 1.060, against 1.050 for m2 of Case 3.")
    assert outcomes["text/timing/step_adds_little"].startswith("In the paper's Tables 8 and 9")
    assert "takes 3 to 6 times" in outcomes["text/timing/step_adds_little"]


def test_a_threshold_is_stated_where_no_reading_is_written(claims):
    readings = {tested.row.claim: tested.reading for tested in statements(claims)}
    assert readings["text/C1/indistinguishable"].endswith("RRMSE from 1 to be at most 0.01.")
    assert readings["text/C3/largest_bias"] == ""


def test_the_finding_on_speed_changes_one_thing_at_a_time(claims):
    milliseconds = {"L-BFGS-B": (20, 80), "L-BFGS-B on summaries": (8, 6), "Newton": (3, 4.4)}
    rows = [
        (label, solver, n, milliseconds.get(solver, (2, 4))[n > 100])
        for label, solver, n in World().times
    ]
    timing = pd.DataFrame(rows, columns=["estimator", "solver", "n", "median_ms"])
    spoilt = differing(claims, "text/timing/iteration_is_the_cost", "text/realdata/normalisation")
    speed, other = findings(spoilt)
    (told,) = report.with_costs(speed, timing, spoilt).statements
    ordered = ["100 and n = 100,000", "10.0 and 20.0", "bears out", "4.0 and 1.5", "1.5 and 1.1"]
    assert sorted(ordered, key=told.found.index) == ordered
    assert report.with_costs(other, timing, spoilt) == other
    disputed = differing(spoilt, "text/timing/mle_markedly_slower")
    assert "bears out" not in report.with_costs(speed, timing, disputed).statements[0].found


def test_three_verdicts(world):
    assert parts(world.claims(), dataset_read=False) == {
        "Theory": "All 2 results checked hold. The proofs were not checked.",
        "Simulation": (
            "The published numbers replicate. One statement holds only on a narrow reading."
        ),
        "Real data": "The published tables were not rebuilt, because the dataset was not read.",
    }
    world.theory["equation_2"] = 1e-9
    world.published[key("cov_C3_MME/MME/empirical/var(m2)")] = "5.000"
    world.published[measured(LOS_CELL, "MME", "SD_p")] = "0.9000"
    said = parts(world.claims(), dataset_read=True)
    assert said["Theory"] == "The check fails for 1 of its 2 results."
    assert said["Simulation"].startswith("Some of the published numbers do not replicate.")
    assert (
        "was not identified. The check fails for 1 printed number. Two statements are wrong"
        in said["Real data"]
    )


def test_rebuilt_tables_are_named(world):
    world.recover(LOS_CELL)
    assert parts(world.claims(), True)["Real data"] == "Only Table 9 was rebuilt from the dataset."
    world.recover(NLOS_CELL)
    assert parts(world.claims(), True)["Real data"] == "Both tables were rebuilt from the dataset."
    assert searches(world.claims()) == {"Table 9": "So it went.", "Table 8": "So it went."}


def test_a_partial_run_claims_less(world):
    world.config["cases"] = {"C1": CONFIG["cases"]["C1"]}
    assert "checks only some" in parts(world.claims(), False)["Simulation"]
    world.config["cases"] = {}
    assert (
        parts(world.claims(), False)["Simulation"]
        == "This run checks none of the published numbers."
    )
    assert not caveats(CONFIG, [], "")
    for reduced in ({"replications": 99_999}, {"bootstrap": 1998}):
        assert caveats(CONFIG | reduced, ["x"], "").keys() == {"reduced", "dataset"}


def test_counts_keep_bases_and_zeros_apart(world):
    found = {
        tally.title: (*tally.by_basis.values(), tally.unchecked)
        for tally in tallies(world.claims())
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


def test_statements_are_counted_by_how_they_fail(world):
    slips = ["text/covariance/three_decimals", "text/covariance/within_half_percent"]
    wide = ["text/conclusion/same_rmse_as_mle", "text/conclusion/beats_both_starts"]
    claims = differing(world.claims(), *slips, *wide)
    assert parts(claims, dataset_read=False)["Simulation"] == (
        "The published numbers replicate. Two statements hold only on a narrow reading, and two are"
        " harmless slips."
    )
    # A narrow reading counts only if each of its rows is reproduced.
    claims.loc[claims.claim == "text/C2/mle_level_from_500", "verdict"] = "not checked"
    counted = "One statement is too broad, one holds only on a narrow reading, and two are harmless"
    assert counted in parts(claims, dataset_read=False)["Simulation"]
    assert report.facts(claims)["failing"]["text/conclusion/same_rmse_as_mle"] == "is too broad"


def test_a_users_own_table_gives_no_finding_on_the_paper(claims):
    spoilt = differing(claims, "cov_C1_MME/MME/empirical/var(m1)")
    assert findings(spoilt) and not findings(spoilt.assign(part="own tables"))
