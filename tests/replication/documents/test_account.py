"""The prose follows the verdicts, in all three documents. The results are made up."""

import re

import pytest

from mnk.files.plain import write_json
from mnk.files.tidy import write_tidy
from mnk.replication.documents.account import Account
from mnk.replication.documents.markup import prose
from mnk.replication.documents.remarks import caveats
from mnk.replication.documents.tallies import tallies
from mnk.replication.paper import CASES, LOS_CELL, NLOS_CELL, measured
from running import script
from world import CONFIG, DIFFERING, UNDECIDED, World

RULE = {"allowed_errors": 4, "margin": 2, "comparisons": 9, "false_alarm": 0.01}
SURVEYED = ["text/conclusion/plausible_fits", "text/realdata/independent_subcarriers"]


def turned(results, verdict, *names):
    claims = results.claims.copy()
    claims.loc[list(names), "verdict"] = verdict
    return results._replace(claims=claims)


def as_in_the_default_run(world):
    for place in (measured(LOS_CELL, "AEE_CFE", shape) for shape in ("m1", "m2")):
        world.recomputed[place] = (float(world.published[place]), 0)
    results = world.results()
    results = turned(results, "reproduced", *results.claims.query("verdict == 'differs'").claim)
    return turned(turned(results, "differs", *DIFFERING), "not checked", *UNDECIDED)


@pytest.fixture(scope="module")
def results():
    return as_in_the_default_run(World())


def sections(results, dataset_read=False):
    return Account(results, list(CASES), dataset_read).sections


def notices(results, dataset_read=False):
    """The sections that have one."""
    found = sections(results, dataset_read)
    return {name for name, its in found.items() if any(one.rows is not None for one in its)}


def documents(results, folder):
    names = ["sim_cases", *(f"cov_C{i}_{track}" for i in "123" for track in ("MME", "CFE"))]
    tables = [folder / f"{name}.html" for name in names]
    figures = [folder / f"{name}.svg" for name in ("efficiency", "perf_C1_m2", "timing_MME")]
    for path in tables + figures:
        path.write_text("<figcaption>")
    for name, table in results._asdict().items():
        write_tidy(folder / f"{name}.csv", table)
    write_json(folder / "rule.json", RULE)
    (folder / "machine.txt").write_text("an abacus")
    given = {name: folder / f"{name}.csv" for name in results._fields}
    out = {name: folder / f"out.{name}" for name in ("html", "tex", "closing")}
    script(
        "report",
        {
            **{"claims": given.pop("claims"), "quoted": list(given.values())},
            **{"tolerance": folder / "rule.json", "machine": folder / "machine.txt"},
            **{"figures": figures, "tables": tables},
        },
        out,
        captions={path.stem: ["Case 1: ", f"it shows {path.stem}."] for path in figures},
        config=CONFIG,
        dataset={"was_read": False, "unavailable": ["x"], "advice": "Get it."},
    )
    return [path.read_text() for path in out.values()]


def test_with_the_expected_verdicts_every_paragraph_stands_on_rows_that_exist(results):
    account = Account(results, list(CASES), dataset_read=False)
    paragraphs = [one for its in account.sections.values() for one in its]
    assert len(paragraphs) > 25 and all(one.rows is None for one in paragraphs)
    assert not [name for one in paragraphs for name in one.names if account.named(name).empty]
    assert not re.search(r"\bnan\b|dtype", " ".join(one.text for one in paragraphs))


@pytest.mark.slow
def test_a_turned_claim_puts_a_notice_and_its_rows_in_the_place_of_its_paragraph(results, tmp_path):
    claim = "text/realdata/mrc_is_nakagami"
    spoilt = turned(results, "not checked", claim)
    assert notices(spoilt) == {"combining", "summary", "conclusion"}
    (paragraph,), (notice,) = (sections(one)["combining"] for one in (results, spoilt))
    assert notice.rows.claim.tolist() == [claim] and "not checked: 1" in notice.text
    page, article, closing = documents(results, tmp_path)
    assert prose(paragraph.text).html in page and prose(paragraph.text).tex in article
    assert "mrc" not in article and notice.text not in " ".join(closing.split())
    assert "Figure 2.</b>" in page and r"\thefigure}{8a}" in article
    assert "Case 1: it shows perf_C1_m2." in page and "an abacus" in page and "an abacus" in article
    assert "Get it." in closing and len(closing.splitlines()[0]) <= 100
    page, article, closing = documents(spoilt, tmp_path)
    assert prose(paragraph.text).html not in page and prose(paragraph.text).tex not in article
    assert all(notice.text in " ".join(one.split()) for one in (page, article, closing))
    assert r"mrc\_is\_nakagami}: \textbf{not checked}" in article
    assert re.search(rf'(?s)class="notice">{re.escape(notice.text)}.{{0,400}}{claim}', page)
    assert re.search(r'practical_accuracy</code>.*<td class="l">no<', page)


@pytest.mark.parametrize(
    ("claim", "is_central"),
    [
        ("text/C3/mle_level_at_10000", True),
        ("text/conclusion/AEE_MME_beats_MME", True),
        ("cov_C1_CFE/AEE_CFE/empirical/var(m1)", True),
        ("cov_C1_CFE/CFE/empirical/var(m1)", False),
    ],
)
def test_what_the_central_claim_rests_on(results, claim, is_central):
    account = Account(turned(results, "differs", claim), list(CASES), dataset_read=False)
    _, central, *_ = account.sections["summary"]
    assert ("replicates" not in central.text) == is_central
    (row,) = (row for row in account.verdicts if "One step" in row[0])
    assert (row[-1] == "differs") == is_central


def test_a_difference_that_no_paragraph_foresees_is_still_reported(results):
    spoilt = turned(results, "differs", "text/gains_vanish")
    assert notices(spoilt) == {"unforeseen", "summary"}
    assert sections(spoilt)["unforeseen"][0].rows.claim.tolist() == ["text/gains_vanish"]
    spoilt.claims.loc["text/gains_vanish", "part"] = "own tables"
    assert not notices(spoilt)


def test_the_numbers_come_from_the_tables():
    world = World()
    world.metrics["C1", 50, "AEE_MME", "m1", "AB"] = 0.0123
    world.metrics["C3", 10_000, "MME", "m2", "RRMSE"] = 2.77
    world.times["MLE_CFE", "L-BFGS-B", 100], world.times["MLE_CFE", "Newton", 100] = 11, 3.3
    world.times["MLE_MME", "Newton", 100_000] = world.times["MLE_CFE", "Newton", 100_000] = 1.1
    found = {
        name: " ".join(p.text for p in its)
        for name, its in sections(as_in_the_default_run(world)).items()
    }
    assert "0.012 for AEE_MME" in found["efficiency"]
    assert "1.67 to 2.77" in found["summary"] and "7 to 11 times" in found["summary"]
    assert "1.1 times" in found["speed"] and "3.3" not in found["speed"]
    assert "to (5.50, 11.00)" in found["cfe"]


def test_a_case_that_is_not_the_papers_gives_no_value_for_its_claims():
    world = World()
    world.config["cases"] = CONFIG["cases"] | {"C3": {"m": [1, 2], "omega": 1}}
    results = turned(world.results(), "not checked", *UNDECIDED)
    account = Account(results, ["C1", "C2"], dataset_read=False)
    (notice,) = account.sections["undecided"]  # its verdicts are as expected, for another reason
    assert "lacks" in notice.text and len(notice.rows) == 2
    rows = [row[2:] for row in account.verdicts if "RRMSE" in row[0]]
    assert rows == [["not run", "not checked"]] * 3
    assert "not checked" in account.sections["summary"][1].text


@pytest.mark.slow
def test_a_run_with_the_dataset_says_what_it_rebuilt():
    def said(world):
        results = turned(as_in_the_default_run(world), "reproduced", *SURVEYED)
        account = Account(results, list(CASES), dataset_read=True)
        paragraphs = account.sections["summary"] + account.sections["measured"]
        assert all(one.rows is None for one in paragraphs)
        return " ".join(one.text for one in paragraphs), account.verdicts[-1][2:]

    world = World()
    words, row = said(world)
    assert "not identified" in words and row == ["32 cross-checked", "not checked"]
    world.recover(LOS_CELL)
    words, row = said(world)
    assert "only Table 9 was rebuilt" in words and row == ["53 rebuilt", "not checked"]
    world.recover(NLOS_CELL)
    words, row = said(world)
    assert "Both tables were rebuilt" in words and row == ["106 rebuilt", "reproduced"]


def test_the_survey_is_told_whichever_way_it_comes_out():
    world = World()
    world.neighbours[LOS_CELL], world.rejected[LOS_CELL] = 0.998, 360
    results = as_in_the_default_run(world)
    assert notices(results, dataset_read=True) == {"measured", "slips"}
    failed = turned(results, "differs", *SURVEYED)
    assert not notices(failed, dataset_read=True)
    said = {name: " ".join(one.text for one in its) for name, its in sections(failed, True).items()}
    assert "90%" in said["measured"] and "0.998" in said["slips"] and "survey" in said["summary"]


def test_a_reduced_run_says_so():
    assert not caveats(CONFIG, [], "")
    for reduced in ({"replications": 99_999}, {"bootstrap": 1998}):
        assert caveats(CONFIG | reduced, ["x"], "").keys() == {"reduced", "dataset"}


def test_the_counts_keep_bases_and_zeros_apart_and_leave_out_our_questions(results):
    counted = tallies(results.claims)
    found = {tally.title: (*tally.by_basis.values(), tally.unchecked) for tally in counted}
    assert found["Simulation: cells of Tables 2–7"] == ("72 of 72", "48 of 48", "", 0)
    assert found["Simulation: cells that are zero in theory"] == ("42 of 42", "28 of 28", "", 0)
    assert found["Real data: cells of Tables 8 and 9"] == ("", "", "32 of 32", 88)
    in_a_count = {claim for tally in counted for claim in tally.rows.claim}
    assert in_a_count == set(results.claims.query("part != 'own questions'").claim)
