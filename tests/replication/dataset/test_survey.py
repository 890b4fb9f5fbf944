"""The survey of other antennas and subcarriers."""

import numpy as np
import pandas as pd
import pytest

import mnk
from mnk import DataError
from mnk.files.tidy import read_tidy
from mnk.replication.dataset.positions import chosen_positions
from mnk.replication.dataset.samples import Channel
from mnk.replication.dataset.survey import correlations, survey, survey_block
from mnk.replication.dataset.sweep import sweep
from planted import normalised, source
from running import script

CELL = {"name": "c", "source": "h.npy", "subcarrier": 1, "antennas": [0, 1], "positions": 30}
SMALL = source(0, total=500, antennas=4)
POSITIONS, BLOCK = survey_block(CELL, SMALL)


def surveyed(block, cell=CELL, draws=99, seed=0):
    rows = survey(cell, POSITIONS, block, draws=draws, resamples=19, seed=seed)
    return pd.DataFrame(rows).set_index(["antennas", "subcarrier"])


def test_it_takes_the_cells_positions_and_thins_many():
    positions, block = survey_block(CELL | {"positions": 300}, SMALL)
    assert (len(positions), positions[-1], block.shape) == (200, 499, (200, 4, 3))
    assert (block[7] == SMALL.snapshot(positions[7])).all()
    random = {"positions": 30, "seed": 1}
    positions, _ = survey_block(CELL | random | {"normalise_over": 40}, SMALL)
    assert positions == chosen_positions(random, 500)
    with pytest.raises(DataError, match="fewer than the 501"):
        survey_block(CELL | {"positions": 501}, SMALL)


def test_the_draws_are_random_over_all_pairs_and_subcarriers():
    empty = np.zeros((30, 10, 50))  # nothing can be fitted, so the draws cost nothing
    drawn = surveyed(empty, draws=150).index
    assert len(drawn) == 150 and drawn.is_unique
    for place in (0, 1):
        assert {pair.split()[place] for pair, _ in drawn} == set("0123456789")
    assert len(drawn.unique("subcarrier")) > 40
    assert drawn.equals(surveyed(empty, draws=150).index)
    for change in ({"seed": 1}, {"cell": CELL | {"name": "d"}}):
        assert len(drawn.intersection(surveyed(empty, draws=150, **change).index)) < 20


def test_each_row_is_the_mle_of_its_pair_with_no_outlier_left_out():
    block = BLOCK[:, :3, :2].copy()
    block[:, 1] = 0
    rows = surveyed(block, CELL | {"outlier_fence": 0.1})
    assert (len(rows), rows.index.is_unique, rows.n.dropna().tolist()) == (12, True, [30] * 4)
    fit = mnk.fit(normalised(SMALL, POSITIONS, [2, 0], 1), "mle", kind="powers")
    assert rows.loc[("2 0", 1), ["m1", "m2"]].tolist() == pytest.approx(fit.m)
    assert "fewer than 2" in rows.note["1 0", 1]


def test_one_antenna_and_rounded_decibels():
    decibels = 2 * np.round(10 * np.log10(abs(BLOCK[:, :1, :1])))
    rows = surveyed(10 ** (decibels / 20), CELL | {"kind": "db"})
    assert rows.index.tolist() == [("0", 0)]
    assert rows.m1.item() == pytest.approx(mnk.fit(decibels[:, 0], "mle", kind="db").m[0])


def test_the_correlations_against_numpy():
    block = BLOCK.copy()
    block[:, 3] = 0
    found, power = (
        pd.DataFrame(correlations(block)).set_index(["axis", "distance"]),
        abs(block) ** 2,
    )
    for axis, pairs in {
        "subcarrier": [(power[:, a, 0], power[:, a, 2]) for a in range(3)],
        "antenna": [(power[:, 0, s], power[:, 2, s]) for s in range(3)],
    }.items():
        quartiles = np.quantile([np.corrcoef(*pair)[0, 1] for pair in pairs], [0.5, 0.25, 0.75])
        assert found.loc[axis, 2].tolist() == pytest.approx([*quartiles, 3, 30])
    assert found.pairs["antenna"].tolist() == [6, 3]


def test_the_step_passes_its_settings_on(tmp_path):
    path, out = tmp_path / "h.npy", tmp_path / "survey.csv"

    def run(block, seed):
        np.save(path, block)
        files = {"surveyed": out, "correlated": tmp_path / "correlation.csv"}
        cell = CELL | {"source": str(path)}
        study = {"draws": 3, "resamples": 22, "seed": seed}
        script("survey", {"source": path}, files, cell=cell, study=study)
        return read_tidy(out)

    rows = run(BLOCK, seed=5)
    assert len(rows) == 3 and np.allclose(rows.CD_p * 23, (rows.CD_p * 23).round())
    assert rows.CD_p.min() < 1 and not rows.equals(run(BLOCK, seed=6))
    assert len(read_tidy(tmp_path / "correlation.csv")) == 2 + 3
    with pytest.raises(DataError, match="no choice of antennas and subcarrier can be fitted"):
        run(BLOCK * 0, seed=5)


def test_a_fits_warnings_reach_its_row_in_the_survey_and_the_sweep():
    block = np.random.default_rng(0).gamma(0.1, size=(30, 1, 1))  # far below the least shape
    swept = sweep(Channel(CELL, 500, block, block[:0]), 19, 0)
    assert "bound" in surveyed(block).note.item() and "bound" in swept.note.item()
