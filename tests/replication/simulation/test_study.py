"""Shards, seeds and Monte Carlo errors."""

import numpy as np
import pandas as pd
import pytest

from mnk import DataError
from mnk.files import store
from mnk.files.plain import atomic, write_text
from mnk.inference.methods import PAPER
from mnk.replication.config.sharding import plan_shards
from mnk.replication.simulation import montecarlo
from mnk.replication.simulation.fits import fit_replicates
from mnk.replication.simulation.metrics import tidy_metrics
from mnk.replication.simulation.shards import load_replicates, save_shard, simulate
from running import REPOSITORY

DESIGN = {"case": "A", "m": [1.5, 3], "omega": 1, "n": 20, "seed": 1, "sampler": "strips"}


def write_shards(folder, *ranges):
    for start, stop in ranges:
        save_shard(folder / f"{start}-{stop}.npz", DESIGN, start, simulate(DESIGN, start, stop))
    return [folder / f"{start}-{stop}.npz" for start, stop in ranges]


def test_replicates_do_not_depend_on_the_shards(tmp_path):
    one = load_replicates(write_shards(tmp_path, (0, 400)), DESIGN, 350)
    three = load_replicates(write_shards(tmp_path, (0, 100), (100, 300), (300, 500)), DESIGN, 350)
    assert len(np.unique(one.mean[:, 0])) == 350
    assert all(a.tobytes() == b.tobytes() for a, b in zip(one, three, strict=True))


@pytest.mark.parametrize("change", [{"seed": 2}, {"case": "B"}, {"sampler": "numpy"}])
def test_streams_differ(change):
    assert not np.isin(simulate(DESIGN, 0, 100).mean, simulate(DESIGN | change, 0, 100).mean).any()


def test_plans_tile_the_replicates_reuse_shards_and_are_stable():
    rng = np.random.default_rng(0)
    for _ in range(200):
        made, previous = [], []
        for replications in np.sort(rng.integers(2, 5000, 4)).tolist():
            size = int(rng.integers(1, 300_000))
            plan = plan_shards(replications, 100, size, made)
            assert [start for start, _ in plan] == [0, *(stop for _, stop in plan[:-1])]
            assert plan[-1][0] < replications <= plan[-1][1]
            assert plan[: len(previous)] == previous
            made, previous = [*made, *plan], plan
            assert plan_shards(replications, 100, size, made) == plan


@pytest.mark.slow
def test_a_damaged_shard_is_named_or_the_damage_is_harmless(tmp_path):
    (path,) = write_shards(tmp_path, (0, 100))
    content, good = path.read_bytes(), load_replicates([path], DESIGN, 100)
    cuts = [content[:length] for length in (0, 10, len(content) // 2, len(content) - 5)]
    flips = [
        content[:i] + bytes([content[i] ^ 0x11]) + content[i + 1 :]
        for i in range(0, len(content), 7)
    ]
    named = 0
    for damaged in cuts + flips:
        path.write_bytes(damaged)
        try:
            loaded = load_replicates([path], DESIGN, 100)
        except DataError as error:
            assert str(error).startswith(f"{path} is damaged")
            named += 1
        else:
            assert all((a == b).all() for a, b in zip(loaded, good, strict=True))
    assert named > 0.9 * len(flips)


def test_a_misplaced_or_newer_shard_is_refused(tmp_path, monkeypatch):
    first, second = write_shards(tmp_path, (0, 100), (100, 200))
    for paths, design in [([first, first], DESIGN), ([first, second], DESIGN | {"seed": 2})]:
        with pytest.raises(DataError, match="other replicates"):
            load_replicates(paths, design, 200)
    monkeypatch.setattr(store, "FORMAT_VERSION", 0)
    with pytest.raises(DataError, match="format version 1"):
        load_replicates([first], DESIGN, 100)


def test_a_shard_of_format_1_still_opens_and_continues_the_same_stream():
    stored = load_replicates([REPOSITORY / "tests/stored/shard-format-1.npz"], DESIGN, 100)
    for old, new in zip(stored, simulate(DESIGN, 0, 100), strict=True):
        np.testing.assert_allclose(old, new, rtol=1e-9)


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    path = tmp_path / "table.csv"
    (tmp_path / ".table.csv.1.partial").write_text("left by a killed job")
    write_text(path, "old")
    with pytest.raises(OSError, match=r"table\.csv'"), atomic(path) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(file.name, file.read_text()) for file in tmp_path.iterdir()] == [("table.csv", "old")]


def test_errors_match_the_spread_between_independent_runs():
    rng, results = np.random.default_rng(0), []
    for _ in range(600):
        a = rng.gamma(4, size=1000) - 3.5
        b = 0.7 * a + rng.normal(size=1000)
        covariance = montecarlo.mean(montecarlo.centred_products(a, b))
        assert covariance.value == pytest.approx(np.cov(a, b)[0, 1])
        results.append([montecarlo.root_mean_square(a), montecarlo.rmse_ratio(a, b), covariance])
    values, errors = np.array(results).T
    np.testing.assert_allclose(errors.mean(axis=1), values.std(axis=1), rtol=0.12)


def test_a_failed_replicate_is_counted():
    summary = simulate(DESIGN, 0, 100)
    summary.total_cv2[:3] = 0
    rows = pd.DataFrame(tidy_metrics(fit_replicates(DESIGN, summary, PAPER)))
    assert rows[rows.metric == "failed"].value.tolist() == [3, 3, 3, 0, 0, 0]
    assert rows.value.notna().all()


def test_bias_and_mse_against_stata(reference_data):
    estimates = pd.read_csv(reference_data / "tables/MIsim.csv")
    stata = pd.read_csv(reference_data / "tables/MIsim_res_stata.csv", index_col=["method", "stat"])
    for method, rows in estimates.groupby("method"):
        errors = rows.b.to_numpy() - 0.5
        rmse, mcse = montecarlo.root_mean_square(errors)
        np.testing.assert_allclose(montecarlo.mean(errors), stata.loc[method, "bias"], rtol=1e-5)
        np.testing.assert_allclose([rmse**2, 2 * rmse * mcse], stata.loc[method, "mse"], rtol=1e-5)
