"""The sums by sorting, and tests with smaller resamples."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import mnk
from mnk.inference import pair_sums
from mnk.inference.discrepancy import STATISTICS
from mnk.inference.large_samples import _as_far_from_the_bound
from mnk.inference.pair_sums import Kernel
from mnk.inference.workload import check_work, resample_size

KERNELS = [*(statistic.kernel for statistic in STATISTICS.values()), Kernel(np.cos, bend=0.6)]


def plain_means(w):
    x, y = w[..., None], w[..., None, :]
    d = abs(x - y)
    kernels = [
        1 - d,
        2 + abs(x - 0.5) + abs(y - 0.5) - d,
        1.5 - d + d**2,
        np.cos(x) + np.cos(y) - d + 0.6 * d**2,
    ]
    return np.prod(kernels, axis=1).mean(axis=(-1, -2))


@pytest.mark.parametrize("n", [1, 2, 3, 8, 9, 17, 64, 201])
@pytest.mark.parametrize("k", [1, 2])
@pytest.mark.parametrize("levels", [None, 1, 4])
def test_both_methods_against_the_plain_double_sums(n, k, levels):
    w = np.random.default_rng(n).random((k, 3, n))
    w = np.round(w * levels) / levels if levels else w
    for method in (pair_sums._by_sorting, pair_sums._pair_by_pair):
        assert_allclose(method(w, KERNELS), plain_means(w), rtol=1e-12)


@pytest.mark.parametrize("ties", [False, True])
def test_the_squares_keep_nine_digits_at_large_n(ties, monkeypatch):
    w = np.random.default_rng(0).random((5001, 2)).round(2 if ties else 16)
    fast = mnk.squared_discrepancy(w)
    monkeypatch.setattr("mnk.inference.workload._SORT_FROM", 10**9)
    assert fast == pytest.approx(mnk.squared_discrepancy(w), rel=1e-9, abs=0)


@pytest.mark.slow
def test_smaller_resamples_give_the_full_size_law():
    y = mnk.MNK([1, 3]).rvs(1200, rng=0)
    small, full = (mnk.gof(y, n_resamples=500, rng=1, full_size=full) for full in (False, True))
    assert (small.statistic, small.resample_size, full.resample_size) == (full.statistic, 512, 1200)
    for name in STATISTICS:
        assert (
            stats.ks_2samp(small.null_distribution[name], full.null_distribution[name]).pvalue
            > 1e-3
        )
    assert "512 rows, and are rescaled to 1,200" in small.summary()
    assert "rescaled" not in full.summary() and "failed" not in full.summary()


def test_where_resamples_keep_their_size():
    assert [resample_size(*size) for size in [(47, 2), (1000, 2), (1001, 8), (1001, 9)]] == [
        47,
        1000,
        512,
        1001,
    ]
    powers = mnk.MNK([5, 10], 2.2).rvs(1100, rng=0, kind="powers")
    with pytest.warns(mnk.EstimateWarning):
        assert mnk.gof(powers, "aee_cfe", kind="powers", n_resamples=1).resample_size == 1100
    assert mnk.gof(powers * 99, "aee_cfe", kind="powers", n_resamples=1).resample_size == 512


def test_the_distance_from_the_bound_is_kept_in_standard_errors():
    moved = [
        _as_far_from_the_bound(np.array([m, 2]), 90_000, 900).tolist()
        for m in (0.5, 0.503, 0.55, 3)
    ]
    assert_allclose(moved, [[0.5, 2], [0.53, 2], [0.6, 2], [3, 2]])


def test_the_limits():
    for allowed in [
        (1999, 20_000_000, 2, 512),
        (1999, 252_004, 2, 252_004),
        (1999, 500_000, 8, 512),
        (1999, 22_000, 2, 22_000),
    ]:
        check_work(*allowed)
    for refused in [
        (1999, 500_001, 8, 512),
        (1999, 11_000, 9, 11_000),
        (1999, 2_600_000, 2, 2_600_000),
    ]:
        with pytest.raises(mnk.DataError, match="too large"):
            check_work(*refused)
