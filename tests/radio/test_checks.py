"""The checks of assumptions: each kind of fault is named, and true samples pass."""

import warnings

import numpy as np
import pytest
from scipy.signal import lfilter

import mnk
from mnk.radio.checks.assumptions import check_assumptions
from mnk.radio.checks.notices import Ceiling, Floor, Marker, SlowChange, Stuck
from mnk.radio.recording import prepare

pytestmark = pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")


def decibels(m, n, offset=-70.0):
    return mnk.MNK(m).rvs(n, rng=0, kind="db") + offset


class Logs:
    """Synthetic readings in dBm around −70, and the things that spoil them."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def fading(self, m, n, k=1):
        return 10 * np.log10(self.rng.gamma(m, 1 / m, (n, k))) - 70

    def wander(self, n, memory, k=1):
        keep = 1 - 1 / memory
        noise = self.rng.normal(size=(n + 5 * memory, k))
        return lfilter([np.sqrt(1 - keep**2)], [1, -keep], noise, axis=0)[-n:]

    def oversampled(self, n, memory, k=1):
        return 10 * np.log10(sum(self.wander(n, memory, k) ** 2 for _ in range(2)) / 2) - 70

    def marked(self, values, marker, share):
        return np.where(self.rng.random(values.shape) < share, marker, values)


def drop(n, start, by=6):
    return by * (np.arange(n)[:, None] >= start * n)


def received(values, floor):
    return values[values[:, 0] >= floor]


FAULTS = {
    "clamped": (lambda s: np.maximum(s.fading(1, 600), -79), {"Floor"}),
    "lost": (lambda s: received(s.fading(1, 900), -80.5), {"Floor"}),
    "saturated": (lambda s: np.minimum(s.fading(1, 600), -67), {"Ceiling"}),
    "both ends": (lambda s: np.clip(s.fading(1, 900), -79, -67), {"Floor", "Ceiling"}),
    "no sign": (lambda s: -s.fading(3, 800), {"LostSign"}),
    "lognormal": (lambda s: s.rng.normal(-70, 5, (1000, 1)), {"AnotherLaw"}),
    "a marker among fades": (lambda s: s.marked(s.fading(1, 800), -105, 0.05), {"Marker"}),
    "shadowing": (lambda s: s.fading(1, 10_000) + 1.5 * s.wander(10_000, 200), {"SlowChange"}),
    "deep shadowing": (lambda s: s.fading(4, 2000) + 6 * s.wander(2000, 100), {"SlowChange"}),
    "a drop": (lambda s: s.fading(1, 10_000) - drop(10_000, 0.5), {"SlowChange"}),
    "a late drop": (lambda s: s.fading(1, 5000) - drop(5000, 0.96), {"SlowChange"}),
    "a weak drift": (lambda s: s.fading(1, 4000) - drop(4000, 0.5, 1), {"SlowChange"}),
    "oversampled": (lambda s: s.oversampled(3000, 20, 2), {"Dependent"}),
    # One fault does not hide another.
    "a floor under shadowing": (
        lambda s: np.maximum(s.fading(1, 5000) + 3 * s.wander(5000, 200), -80),
        {"Floor", "SlowChange"},
    ),
    "a floor, oversampled": (
        lambda s: np.maximum(s.oversampled(5000, 10), -79),
        {"Floor", "Dependent"},
    ),
    "a floor and a marker": (
        lambda s: s.marked(np.maximum(s.fading(1, 800), -79), -127, 0.02),
        {"Floor", "Marker"},
    ),
    "a marker, oversampled": (
        lambda s: s.marked(s.oversampled(2000, 10), 0, 0.02),
        {"Marker", "Dependent"},
    ),
    "unequal gains and a drop": (
        lambda s: s.fading(2, 5000, 2) + np.array([0, 5]) - drop(5000, 0.5),
        {"UnequalScales", "SlowChange"},
    ),
    "oversampled under shadowing": (
        lambda s: s.oversampled(20_000, 5) + 3 * s.wander(20_000, 1000),
        {"Dependent", "SlowChange"},
    ),
    "a stuck antenna beside a floor": (
        lambda s: np.maximum(s.fading(1, 600, 2), -79) * [0, 1] - [60, 0],
        {"Stuck", "Floor"},
    ),
}


def found_in(values, **options):
    return check_assumptions(prepare(values, "db", **options))


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("record", [np.round, np.array], ids=["whole", "exact"])
def test_a_fault_is_named_and_nothing_else(fault, record):
    make, expected = FAULTS[fault]
    found = [{notice.code for notice in found_in(record(make(Logs(seed))))} for seed in range(3)]
    assert all(found) and found.count(expected) >= 2


def test_a_notice_names_its_branch_and_value():
    values = Logs(0).fading(1, 900, 4).round()
    values[:, 0] = -60
    values[:, 2], values[:, 3] = np.maximum(values[:, 2], -79), np.minimum(values[:, 3], -67)
    values[[5, 899], 1] = -170, 0
    assert set(found_in(values, normalise=True)) >= {
        *(Stuck((0,)), Marker(1, -170, 1), Marker(1, 0, 1), Floor(2, -79), Ceiling(3, -67))
    }


def test_a_floor_is_still_named_after_a_local_mean():
    make, _ = FAULTS["a floor under shadowing"]
    assert found_in(make(Logs(0)).round(), local_mean=21) == (Floor(0, -80),)


@pytest.mark.parametrize("fault", ["shadowing", "deep shadowing", "a drop"])
def test_after_the_suggested_local_mean_the_interval_covers_or_the_warning_stays(fault):
    truth, misled = 4 if fault == "deep shadowing" else 1, 0
    for seed in range(10):
        values = FAULTS[fault][0](Logs(seed)).round()
        (window,) = [notice.window for notice in found_in(values) if notice.code == "SlowChange"]
        result = mnk.fit(values, kind="db", local_mean=window)
        lower, upper = result.conf_int(0.99)[0]
        misled += not (lower <= truth <= upper or result.warnings)
        assert fault == "deep shadowing" or not result.warnings
    assert misled <= 1


def test_a_window_that_is_too_long_is_halved():
    logs = Logs(0)
    values = logs.fading(4, 10_000) + 2 * logs.wander(10_000, 100)
    assert found_in(values, local_mean=101) == (SlowChange((0,), 51, despite_a_local_mean=True),)


@pytest.mark.parametrize(("m", "window"), [(0.5, 5), (3, 21), (20, 201)])
def test_a_local_mean_raises_no_alarm_of_its_own(m, window):
    assert not found_in(Logs(0).fading(m, 20_000, 2).round(), local_mean=window)


def test_a_long_log_in_coarse_steps_passes():
    assert not found_in(Logs(0).fading(35, 300_000).round())


def warnings_of(values, kind="powers", **options):
    assert not mnk.fit(values, kind=kind, check=False, **options).warnings
    return " ".join(mnk.fit(values, kind=kind, **options).warnings)


def test_each_broken_assumption_is_named():
    rng = np.random.default_rng(0)
    powers = rng.gamma(3, size=(300, 3))
    assert (
        warnings_of(powers)
        == warnings_of(powers.round(2))
        == warnings_of(powers * [1, 9, 1], normalise=True)
        == ""
    )
    assert warnings_of(np.ceil(powers)).startswith("many values repeat (branch 1 has")
    assert warnings_of(powers * [1, 1, 2]).startswith("the branches do not share a scale")
    assert "fit them one by one" in warnings_of(rng.gamma([2, 6], size=(100, 2)), normalise=True)
    assert "between branches 2 and 3" in warnings_of(
        powers + rng.gamma(3, size=(300, 1)) * [0, 1, 1]
    )
    assert "on average" in warnings_of(rng.gamma(3, size=(60, 30)) + rng.gamma(0.3, size=(60, 1)))
    assert "one in 2 (y[::2])" in warnings_of(powers[1:] + powers[:-1])
    assert warnings_of(decibels([2], 200, offset=40), "amplitudes").startswith(
        "the values look like decibels"
    )
    with pytest.warns(mnk.EstimateWarning, match="share a scale"):
        mnk.gof(powers * [1, 1, 2], kind="powers", n_resamples=1)


def test_slow_fading_is_noticed_in_200_rows():
    rng = np.random.default_rng(0)
    channel = rng.normal(size=(260, 20)) + 1j * rng.normal(size=(260, 20))
    for row in range(1, 260):
        channel[row] += 0.95 * channel[row - 1]
    assert all(
        "rows are dependent" in " ".join(mnk.fit(abs(run[60:])).warnings) for run in channel.T
    )


@pytest.mark.parametrize(
    ("m", "n"), [([0.9], 20), ([3, 6], 100), ([50, 100, 150], 30), (range(1, 21), 40)]
)
@pytest.mark.slow
def test_true_models_are_seldom_troubled(m, n):
    samples = mnk.MNK(m, 100).rvs((400, n), rng=0, kind="amplitudes")
    found = [
        set(mnk.fit(y, kind="amplitudes").warnings)
        - set(mnk.fit(y, kind="amplitudes", check=False).warnings)
        for y in samples
    ]
    assert sum(map(bool, found)) <= 5


@pytest.mark.parametrize(("m", "n"), [(0.5, 8), (2, 20), (0.5, 100)])
def test_chance_repeats_in_whole_decibels_pass_the_checks(m, n):
    decibels = np.round(mnk.MNK(m * np.arange(1, 65)).rvs(n, rng=0, kind="db"))
    with warnings.catch_warnings(action="ignore"):
        assert not any("repeat" in message for message in mnk.fit(decibels, kind="db").warnings)


@pytest.mark.parametrize(
    ("fault", "field", "named"),
    [
        ("a drop", "branches", (1,)),
        ("lognormal", "branches", (1,)),
        ("no sign", "branch", 1),
        ("a marker among fades", "branch", 1),
    ],
)
def test_a_stuck_branch_does_not_shift_the_names_of_the_others(fault, field, named):
    values = FAULTS[fault][0](Logs(0)).round()
    stuck, notice = found_in(np.hstack([0 * values - 60, values]))
    assert (stuck, getattr(notice, field)) == (Stuck((0,)), named)


def test_nor_those_of_a_correlated_pair_or_of_repeats():
    own = np.random.default_rng(0).gamma(3, size=(500, 4)) * [0, 1, 1, 1] + [1, 0, 0, 0]
    powers = own + own[:, 1:2] * [0, 0, 0, 1]
    powers[:, 2] = np.ceil(powers[:, 2])
    found = {notice.code: notice for notice in check_assumptions(prepare(powers, "powers"))}
    assert (found["Correlated"].pair, found["Repeats"].branch) == ((1, 3), 2)


def test_unequal_scales_report_the_branches_as_they_are_without_their_drift():
    values = Logs(0).fading(np.array([2, 6]), 5000, 2) + np.array([0, 3]) - drop(5000, 0.5, 10)
    _, scales = found_in(values)
    assert scales.shapes == pytest.approx((2, 6), rel=0.1)
    assert scales.powers[1] / scales.powers[0] == pytest.approx(2, rel=0.06)
    _, scales = found_in(values, normalise=True)
    assert (scales.powers, scales.normalised) == ((1, 1), True)


@pytest.mark.parametrize(("zeros", "warns"), [(1, False), (2, True)])
def test_dropped_zeros_matter_from_one_row_in_a_thousand(zeros, warns):
    sample = prepare(10 ** (Logs(0).fading(2, 1500) / 10), "powers", zeros_dropped=zeros)
    assert [notice.code for notice in check_assumptions(sample)] == ["FadesDropped"] * warns


def test_what_linear_values_could_be_mistaken_for():
    def codes(values, kind="amplitudes", **options):
        return {notice.code for notice in check_assumptions(prepare(values, kind, **options))}

    levels = Logs(0).fading(2, 300) + 110
    assert "LikeDecibels" in codes(levels) & codes(levels, "powers") & codes(levels, "cumulative")
    assert "LikeDecibels" not in codes(levels, from_complex=True) | codes(levels, "db")
    clamped = np.maximum(Logs(0).fading(1, 600, 2), -79)
    assert codes(10 ** (clamped / 20)) == {"Floor"}
    assert not codes(np.sqrt((10 ** (clamped / 10)).cumsum(axis=1)), "cumulative") & {
        "Floor",
        "Marker",
    }
    assert "LostSign" not in codes(-Logs(0).fading(3, 800) - 140, "db")


def test_a_short_log_gets_a_short_window_and_thinning_is_advised_only_if_enough_is_left():
    (notice,) = found_in(Logs(0).fading(50, 30) - drop(30, 0.5, 2))
    assert (notice.code, notice.window) == ("SlowChange", 11)
    short, long = (found_in(Logs(0).oversampled(n, 40))[0] for n in (200, 10_000))
    assert (short.leaves_enough, long.leaves_enough) == (False, True)


def test_replacing_a_marker_leaves_the_callers_array_alone():
    values = np.asfortranarray(Logs(0).fading(5, 100, 2))
    values[7, 1] = -127
    assert found_in(values) == (Marker(1, -127, 1),) and values[7, 1] == -127


@pytest.mark.parametrize(("m", "n", "is_stuck"), [(1, 8, True), (30, 8, False), (30, 40, True)])
def test_a_constant_branch_is_stuck_unless_rounding_could_explain_it(m, n, is_stuck):
    values = Logs(0).fading(m, n, 8).round()
    values[:, 0] = -70
    assert (Stuck((0,)) in found_in(values)) == is_stuck
