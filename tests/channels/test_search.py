"""Planted samples are found, and nothing else is confirmed. MNK_PLANTED=100 tries that many."""

import itertools
import os

import numpy as np
import pandas as pd
import pytest

from mnk import DataError
from mnk.channels.arrays import open_array
from mnk.channels.extract import MissingSnapshots
from mnk.channels.positions import chosen_positions, coverage_caution, spaced_positions
from mnk.channels.printed_table import possible_sizes, read_printed
from mnk.channels.search.candidates import Fingerprint, candidates
from mnk.channels.search.outcome import search
from mnk.channels.search.outliers import explain
from mnk.channels.search.space import Start, search_space
from mnk.channels.survey import correlations, survey, survey_block
from mnk.claims import paper
from planted import SETTINGS, normalised, plant, print_table, source
from world import PUBLISHED

CELL = {"name": "c", "source": "h.npy", "subcarrier": 1, "antennas": [0, 1], "positions": 20}
PLANTED = range(int(os.environ.get("MNK_PLANTED", 3)))
SMALL, QUICK = source(0, total=500, antennas=4), SETTINGS | {"starts": [30]}
START = spaced_positions(500, 22)


def confirmed(outcome):
    found = [one.candidate for one in outcome.tested if one.confirmed]
    assert outcome.facts["confirmed"] == bool(found)
    return [(c.subcarrier, c.antennas, c.positions) for c in found]


def altered(table, label, quantity, change):
    texts = {name: dict(row) for name, row in table.texts.items()}
    texts[label][quantity] = f"{float(texts[label][quantity]) + change:.4f}"
    return table._replace(texts=texts)


@pytest.mark.slow
@pytest.mark.parametrize("seed", PLANTED)
def test_a_table_planted_on_64_antennas_is_found(seed):
    table, truth = plant(source(seed), np.random.default_rng(seed))
    assert confirmed(search(table, CELL, source(seed), SETTINGS)) == [truth]


@pytest.mark.slow
@pytest.mark.parametrize("seed", PLANTED)
def test_an_outside_sample_or_an_altered_statistic_is_not_confirmed(seed):
    rng = np.random.default_rng([seed, 1])
    table, _ = plant(source(seed), rng, inside=seed % 2 == 0)
    if seed % 2 == 0:
        label, name = rng.choice(["MME", "AEE_MME", "MLE_MME"]), rng.choice(["SD", "CD", "WD"])
        table = altered(table, label, f"{name}_stat", rng.choice([-0.0003, 0.0003]))
    assert confirmed(search(table, CELL, source(seed), SETTINGS)) == []


def test_the_papers_tables_give_the_notes_sizes_and_fingerprints():
    for cell, n, gaps in zip(
        paper.CELLS, (46, 47), [(0.17236, 0.15622), (0.11788, 0.08079)], strict=True
    ):
        table = paper.printed_table(PUBLISHED, cell)
        assert possible_sizes(table)[0] == [n]
        assert Fingerprint.of(table).values[:2] == pytest.approx(gaps, abs=1e-5)
        assert Fingerprint.of(table).errors[:2].max() < 1e-4


@pytest.mark.parametrize("excess", range(5))
def test_every_subset_is_reached(excess):
    powers = normalised(SMALL, range(7 + excess), [0, 1, 2], 0)
    subsets = list(itertools.combinations(range(len(powers)), 7))
    for subset in subsets[:: len(subsets) // 6 + 1] + subsets[-1:]:
        fingerprint = Fingerprint.of(print_table(powers[list(subset)][:, [2, 0]]))
        found = candidates(powers.T, 0, Start("", tuple(range(len(powers))), 7, True), fingerprint)
        assert {(c.antennas, *c.positions) for c in found if c.miss <= 1} == {((2, 0), *subset)}


@pytest.mark.parametrize(
    ("gains", "words"),
    [
        (None, "over the positions kept"),
        (1, "before any was left out"),
        ([1.1, 0.7], "No usual normalisation"),
    ],
)
def test_a_match_says_how_the_sample_was_made(gains, words):
    powers = np.delete(normalised(SMALL, START, [3, 1], 0), [4, 9], axis=0)
    powers = powers * (gains or 1 / powers.mean(axis=0))
    outcome = search(print_table(powers), CELL, SMALL, QUICK)
    (row,) = (one.row() for one in outcome.tested)
    assert (row["match"], row["antennas"], row["left_out"]) == (
        "confirmed",
        "3 1",
        f"{START[4]} {START[9]}",
    )
    assert words in outcome.facts["sentence"] and "No simple rule" in outcome.facts["sentence"]
    assert outcome.facts["samples"]["recovered"]["powers"] == pytest.approx(powers, rel=1e-4)
    assert outcome.facts["samples"]["complete"]["powers"] == pytest.approx(
        normalised(SMALL, START, [3, 1], 0)
    )
    assert ("MME", "loglik") in outcome.facts["inputs"] and ("MME", "SD_stat") not in outcome.facts[
        "inputs"
    ]
    assert (outcome.facts["input_errors"]["AEE_MME"]["m1"] > 0) == ("No usual" in words)


def test_a_larger_start_with_an_outlier_rule():
    powers = normalised(SMALL, spaced_positions(500, 30), [3, 2], 0)
    kept = (abs(powers - 1) <= 2 * powers.std(axis=0)).all(axis=1)
    outcome = search(print_table(powers[kept]), CELL, SMALL, QUICK | {"excess": 0})
    assert not kept.all() and len(confirmed(outcome)) == 1
    assert "Those left out are the ones where either antenna’s power" in outcome.facts["sentence"]


def test_the_rules_that_explain():
    powers = np.tile(np.linspace(0.9, 1.1, 20), (2, 1))
    powers[1, 7] = 1.3
    place = np.arange(20)
    assert (
        explain(powers, place == 7)
        == "either antenna’s power lies over 1.5 interquartile ranges beyond a quartile"
    )
    assert explain(powers, place > 17) == "they come last"
    assert explain(powers, np.isin(place, [7, 19])) == "the total power is largest"
    assert explain(powers, place == 3) is None


def test_no_match_says_what_was_tried_and_what_came_nearest():
    table = print_table(normalised(SMALL, START, [0, 1], 1))
    for wrong, words in [
        (
            altered(table, "AEE_MME", "WD_stat", 0.0002),
            "gives the estimates, but not the statistics",
        ),
        (print_table(normalised(SMALL, START, [0, 1], 2)), "misses the estimates by"),
    ]:
        outcome = search(wrong, CELL, SMALL, QUICK)
        assert [one.row()["match"] for one in outcome.tested] == ["rejected"]
        assert (
            "4 antennas on subcarrier 0 or 1, and every way of keeping 22 of 22 to 26"
            in outcome.facts["sentence"]
        )
        assert words in outcome.facts["sentence"]
    assert confirmed(search(wrong, CELL, SMALL, QUICK | {"subcarriers": [2], "excess": 0}))


def test_zeros_and_missing_snapshots_can_be_among_those_left_out():
    def snapshot(position):
        if position == START[3]:
            raise MissingSnapshots("s", [position])
        return SMALL.snapshot(position) * (position != START[5])

    table = print_table(normalised(SMALL, np.delete(START, [3, 5]), [0, 1], 1))
    outcome = search(table, CELL, SMALL._replace(snapshot=snapshot), QUICK)
    assert "a coefficient is zero or missing" in outcome.facts["sentence"]
    assert outcome.facts["samples"]["complete"]["zeros"] == [START[3], START[5]]


def test_hopeless_searches_are_refused():
    table = paper.printed_table(PUBLISHED, paper.NLOS_CELL)
    assert search_space(table, CELL, (252_004, 64, 100), SETTINGS | {"excess": 5}).work > 10**9
    for shape, change, cause in [
        ((252_004, 64, 100), {"excess": 7}, "too large"),
        ((45, 2, 2), {}, "46 positions"),
        ((99, 1, 2), {}, "two antennas"),
    ]:
        with pytest.raises(DataError, match=cause):
            search_space(table, CELL, shape, SETTINGS | change)
    for wrong, cause in [
        (altered(table, "MME", "loglik", 0.005), "no whole sample size"),
        (altered(table, "MME", "m1", -3.1148), "on a bound"),
        (
            table._replace(texts={k: v for k, v in table.texts.items() if k != "AEE_MME"}),
            "lacks the SD_stat of AEE_MME",
        ),
    ]:
        with pytest.raises(DataError, match=cause):
            search(wrong, CELL, SMALL, QUICK)


def test_reading_a_printed_table(tmp_path):
    path, header = tmp_path / "p.csv", "estimator,quantity,value\n"
    path.write_text(f"\ufeff{header}MME,m1,2.5\n\nCFE,m1, 2.1234\nCFE,SD_p,\n")
    table = read_printed(path)
    assert (table.texts, table.rounding("m1")) == (
        {"MME": {"m1": "2.5"}, "CFE": {"m1": "2.1234"}},
        0.00005,
    )
    for text, cause in [
        ("", "columns"),
        (f"{header}X,m1,1", "line 2: expected"),
        (f"{header}MME,m1,1\nMME,m1,1", "line 3.*twice"),
    ]:
        path.write_text(text)
        with pytest.raises(DataError, match=cause):
            read_printed(path)


def test_the_route_leads_back_to_its_sample(reference_data):
    cell = CELL | {"source": str(reference_data / "csi/mamimo_ula_route.npy"), "subcarrier": 80}
    with open_array(cell) as array:
        start = np.linspace(0, 116, 50).astype(int)
        kept = ~np.isin(start, [61, 104, 106])
        table = print_table(normalised(array, start, [5, 2], 80)[kept])
        assert confirmed(search(table, cell, array, SETTINGS)) == [
            (80, (5, 2), start[kept].tolist())
        ]
        rows = pd.DataFrame(correlations(survey_block(cell | {"positions": 117}, array)[1]))
    found = rows[rows.axis == "subcarrier"].set_index("distance")["median"]
    assert found[[1, 10, 50]].tolist() == pytest.approx([0.998, 0.968, 0.552], abs=0.0005)


def test_the_survey_against_numpy_and_fit():
    positions, block = survey_block(CELL | {"positions": 300}, SMALL)
    assert (len(positions), positions[-1]) == (200, 499)
    block = block[:30]
    block[:, 3] = 0
    rows = pd.DataFrame(survey(CELL, positions[:30], block, 99, 19, 0)).set_index(
        ["antennas", "subcarrier"]
    )
    assert (len(rows), rows.index.is_unique, rows.n.count()) == (36, True, 18)
    assert rows.m2["2 0", 1] == pytest.approx(
        print_table(normalised(SMALL, positions[:30], [2, 0], 1)).m("MLE_MME")[1], abs=1e-4
    )
    assert "fewer than 2" in rows.note["3 0", 1]
    found = pd.DataFrame(correlations(block)).set_index(["axis", "distance"])
    power = abs(block) ** 2
    apart = [np.corrcoef(power[:, a, 0], power[:, a, 2])[0, 1] for a in range(3)]
    assert found.loc["subcarrier", 2].tolist() == pytest.approx(
        [*np.quantile(apart, [0.5, 0.25, 0.75]), 3, 30]
    )
    assert found.pairs["antenna"].tolist() == [6, 3]


def test_positions_and_their_coverage():
    row, column = np.divmod(np.arange(251**2), 251)
    table = np.column_stack([np.where(row % 2, 250 - column, column), row])
    grid = np.concatenate([table + np.array([x, y]) for x in (0, 251) for y in (0, 251)])
    random = chosen_positions({"positions": 500, "seed": 1}, len(grid))
    assert len(set(random)) == 500 and random == sorted(random)
    assert random != chosen_positions({"positions": 500, "seed": 2}, len(grid))
    assert chosen_positions({"positions": [9, 2]}, 10) == [9, 2]
    assert "of its 100 squares, where random ones would reach about 99" in coverage_caution(
        grid, spaced_positions(len(grid), 500)
    )
    for positions in (random, spaced_positions(len(grid), 46), spaced_positions(len(grid), 47)):
        assert coverage_caution(grid, positions) is None
    assert coverage_caution(grid * 0, random) is None
