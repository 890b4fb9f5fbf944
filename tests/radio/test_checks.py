"""The checks: each kind of fault is seen, advice works, and sound samples pass."""

import numpy as np
import pytest
from scipy import stats
from scipy.signal import lfilter

import mnk
from fading import LAWS, Law
from mnk.radio.checks.assumptions import check_assumptions
from mnk.radio.checks.view import View, some_rows
from mnk.radio.recording import prepare

pytestmark = pytest.mark.filterwarnings("ignore::mnk.EstimateWarning")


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


FAULTS = {
    "clamped": (lambda s: np.maximum(s.fading(1, 600), -79), "floor"),
    "mostly clamped": (lambda s: np.maximum(s.fading(1, 600), -70), "floor"),
    "a marker in a short log": (lambda s: np.insert(s.fading(2, 19), 3, 0, 0), "impossible"),
    "a few deep markers": (
        lambda s: np.insert(s.fading(1, 300), [3, 50, 99, 120, 200, 280], -127, 0),
        "impossible",
    ),
    "saturated": (lambda s: np.minimum(s.fading(1, 600), -67), "ceiling"),
    "no sign": (lambda s: -s.fading(3, 800), "shape"),
    "a floor above 0 dB": (lambda s: np.maximum(s.fading(1, 900), -74) + 99, "floor"),
    "lognormal": (lambda s: s.rng.normal(50, 5, (1000, 1)), "shape"),
    "a pile among fades": (lambda s: s.marked(s.fading(1, 800), -85, 0.2), "shape"),
    "mostly a code": (lambda s: s.marked(s.fading(1, 300), 127, 0.7), "impossible"),
    "mostly a marker": (lambda s: s.marked(s.fading(1, 300), -200, 0.7), "impossible"),
    "a blockage": (lambda s: s.fading(20, 300) - s.marked(np.zeros((300, 1)), 45, 0.1), "shape"),
    "two links far apart": (
        lambda s: s.fading(9, 300) + s.marked(np.zeros((300, 1)), 65, 0.4),
        "shape",
    ),
    "shadowing": (lambda s: s.fading(1, 10_000) + 1.5 * s.wander(10_000, 200), "drift"),
    "a drop": (lambda s: s.fading(1, 4000) - drop(4000, 0.5), "drift"),
    "a late drop": (lambda s: s.fading(1, 5000) - drop(5000, 0.96), "drift"),
    "a weak drift": (lambda s: s.fading(1, 4000) - drop(4000, 0.5, 1), "drift"),
    "a steady walk": (lambda s: s.fading(30, 2000) - np.linspace(0, 40, 2000)[:, None], "drift"),
    "oversampled": (lambda s: s.oversampled(3000, 20, 2), ""),
    "a copy with a gain": (lambda s: s.fading(1, 200) - [0, 3], "copied correlated scales"),
    # One fault does not hide another.
    "a floor under shadowing": (
        lambda s: np.maximum(s.fading(1, 5000) + 3 * s.wander(5000, 200), -80),
        "floor drift",
    ),
    "a floor, oversampled": (lambda s: np.maximum(s.oversampled(5000, 10), -79), "floor"),
    "a marker, oversampled": (lambda s: s.marked(s.oversampled(2000, 10), 0, 0.02), "impossible"),
    "oversampled under shadowing": (
        lambda s: s.oversampled(10_000, 5) + 4 * s.wander(10_000, 1000),
        "drift",
    ),
    "a stuck antenna beside a floor": (
        lambda s: np.maximum(s.fading(1, 600, 2), -79) * [0, 1] - [60, 0],
        "stuck floor",
    ),
}


def found_in(values, kind="db", zeros=0, **options):
    findings = check_assumptions(prepare(values, kind, **options)._replace(zeros_dropped=zeros))
    return {finding.code: finding for finding in findings}


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("record", [np.round, np.array], ids=["whole", "exact"])
def test_a_fault_is_seen_and_nothing_else(fault, record):
    make, expected = FAULTS[fault]
    found = [set(found_in(record(make(Logs(seed))))) - {"dependent"} for seed in range(3)]
    assert found.count(set(expected.split())) >= 2


def test_a_warning_appears_once_with_all_its_branches_and_values():
    values = Logs(0).fading(1, 900, 5).round()
    values[:, 0], values[:, 2:4] = -60, np.maximum(values[:, 2:4], [-79, -78])
    values[[5, 899], 1], values[5:8, 4] = (-200, 0), 0
    found = found_in(values, normalise=True)
    assert [found[kind].branches for kind in ("stuck", "impossible", "floor")] == [
        (0,),
        (1, 4),
        (2, 3),
    ]
    assert found["impossible"].mend == {"missing": [-200, 0]}
    assert found["impossible"].seen["rows"] == 4 and found["floor"].seen["values"] == [-79, -78]


@pytest.mark.parametrize(
    ("extra", "named"),
    [
        ([-127, -127], [-127]),
        ([-127], []),  # a lone fade can lie that far below the next
        ([-126, -126], []),
        ([-170], [-170]),
        ([-45], []),
        ([-35], [-35]),
        ([-35, -44, -53, -62, -71, -80, -89], []),  # a walk past the transmitter
    ],
)
def test_what_a_receiver_cannot_have_measured(extra, named):
    found = found_in(np.append(Logs(0).fading(9, 300).round() - 30, extra))
    assert (found["impossible"].seen["values"] if "impossible" in found else []) == named


@pytest.mark.parametrize(("kind", "per_decade"), [("powers", 10), ("amplitudes", 20)])
def test_far_is_as_far_in_every_unit(kind, per_decade):
    for highest, is_far in [(-15, False), (-5, True)]:
        values = 10 ** (np.append(Logs(0).fading(9, 300), highest) / per_decade)
        assert ("impossible" in found_in(values, kind)) == is_far


def test_the_deepest_fading_has_no_impossible_values():
    samples = mnk.MNK([0.5, 0.55]).rvs((100, 8), rng=0, kind="db")
    assert sum("impossible" in found_in(y.round()) for y in samples) <= 2


def test_only_a_log_of_few_fades_is_too_short():
    short, longer = (
        [set(found_in(np.repeat(Logs(seed).fading(1, fades), 20))) for seed in range(40)]
        for fades in (7, 40)
    )
    said = ["/".join(codes & {"few", "drift"}) for codes in short]
    assert set(said) - {""} == {"few", "drift"} and said.count("") < 20
    assert sum("dependent" in codes for codes in longer) > 35


def test_a_drift_is_given_in_decibels():
    found = found_in(Logs(0).fading(100, 4000) - drop(4000, 0.5, 6))
    assert found["drift"].seen["decibels"] == pytest.approx(6, abs=0.3)


def test_a_code_among_the_readings_is_a_reading_and_a_log_of_it_alone_is_not():
    assert not found_in(Logs(0).fading(2, 500).round() - 55)
    assert "cannot have measured" in mnk.outage([127] * 20, kind="db").warnings[0]
    assert not mnk.outage([-58] * 20, kind="db").warnings


@pytest.mark.parametrize(
    ("counts", "piles_up"),
    [
        ([8, 3, 3, 3, 30, 9], True),
        ([7, 1, 1, 1, 30, 9], False),
        ([8, 1, 1, 4, 30, 9], False),
        ([80, 3, 3, 3, 1], False),
    ],
)
def test_what_counts_as_a_pile(counts, piles_up):
    decibels = np.random.default_rng(0).permutation(np.repeat(np.arange(len(counts)) - 90, counts))
    assert ("floor" in found_in(decibels)) == ("ceiling" in found_in(-180 - decibels)) == piles_up


def test_a_ceiling_is_named_by_its_level():
    assert found_in(np.minimum(Logs(0).fading(1, 600), -67))["ceiling"].seen["values"] == [-67]


@pytest.mark.parametrize("code", [0, 127, -127, -128, 255, -999])
def test_each_usual_code_is_named_where_it_is_apart_but_not_far(code):
    values = np.insert(Logs(0).fading(20, 200).round() + 70 + code - 30, [5, 50], code, 0)
    assert found_in(values)["impossible"].mend == {"missing": [code]}


def test_a_floor_is_still_seen_after_a_local_mean():
    make, _ = FAULTS["a floor under shadowing"]
    assert list(found_in(make(Logs(0)).round(), local_mean=21)) == ["floor"]


@pytest.mark.parametrize("rate", [0, 50])
def test_the_local_mean_that_is_offered_ends_the_warning_and_finds_the_fading(rate):
    n, rng = 12_000, np.random.default_rng(0)
    walk = (Law().decibels(rng, n, rate) - np.linspace(50, 90, n)[:, None]).round()
    result = mnk.fit(walk, kind="db", **found_in(walk)["drift"].mend)
    assert not result.warnings and result.m == pytest.approx(1, abs=0.1)
    assert result._worth[-1] == n  # Ω is fixed, so nothing is lost of it
    if rate:
        assert "follows the fading" in mnk.outage(walk, kind="db", local_mean=21).warnings[0]


def test_a_window_that_is_too_long_is_shortened():
    logs = Logs(0)
    values = logs.fading(4, 6000) + 2 * logs.wander(6000, 100)
    assert found_in(values, local_mean=101)["drift"].mend == {"local_mean": 21}
    assert not found_in(values, local_mean=21)


def test_no_window_is_offered_for_a_log_of_few_fades():
    assert not found_in(Logs(0).oversampled(300, 30) - drop(300, 0.5, 40))["drift"].mend


def test_thinning_is_offered_only_if_it_ends_the_warning():
    values = Logs(0).oversampled(10_000, 20)
    every = found_in(values)["dependent"].mend["every"]
    assert 20 < every < 80 and not found_in(values[::every])
    for memory in (3, 5, 8, 13):
        slow = Logs(0).oversampled(10_000, memory)
        assert "dependent" not in found_in(slow[:: found_in(slow)["dependent"].mend["every"]])
    assert not found_in(values[:500])["dependent"].mend
    assert not found_in(FAULTS["a drop"][0](Logs(0)))["dependent"].mend


def test_normalising_is_offered_only_if_it_ends_the_warning():
    alike, unlike = (Logs(0).fading(m, 500, 2) + np.array([0, 3]) for m in (2, np.array([6, 2])))
    assert found_in(alike)["scales"].mend and not found_in(alike, normalise=True)
    assert not found_in(unlike)["scales"].mend
    powers = found_in(unlike, normalise=True)["scales"].seen["powers"]
    assert powers == pytest.approx([1e-7, 2e-7], rel=0.1)


@pytest.mark.parametrize(("m", "window"), [(0.5, 5), (3, 21), (20, 201)])
def test_a_local_mean_raises_no_alarm_of_its_own(m, window):
    assert not found_in(Logs(0).fading(m, 20_000, 2).round(), local_mean=window)


def test_a_long_log_in_coarse_steps_passes():
    assert not found_in(Logs(0).fading(35, 300_000).round())


@pytest.mark.parametrize("law", LAWS)
def test_other_laws_and_dependent_rows_do_not_spoil_an_outage(law):
    for rate in (0, 20):
        decibels = LAWS[law].decibels(np.random.default_rng(0), 4000, rate)
        forms = [(decibels.round() + 60, "db"), (3 * 10 ** (decibels / 20), "amplitudes")]
        for values, kind in forms:
            assert not any(found.spoils == "outage" for found in found_in(values, kind).values())


def test_what_the_model_assumes_of_linear_values():
    rng = np.random.default_rng(0)
    powers = rng.gamma(3, size=(300, 3))
    assert not found_in(powers, "powers") | found_in(powers.round(2), "powers")
    assert list(found_in(np.ceil(powers), "powers")) == ["repeats"]
    assert "repeats" in found_in(np.ceil(powers).cumsum(axis=1), "cumulative")
    shared = powers * [0, 1, 1] + rng.gamma(3, size=(300, 1)) * [0, 1, 1] + [1, 0, 0]
    assert found_in(shared, "powers")["correlated"].branches == (1, 2)  # beside a stuck one
    with pytest.warns(mnk.EstimateWarning, match="share a scale"):
        mnk.gof(powers * [1, 1, 2], kind="powers", n_resamples=1)
    assert not mnk.fit(powers * [1, 1, 2], kind="powers", check=False).warnings


def test_fine_rounding_spoils_the_tests_but_not_an_outage():
    powers = 10 ** (Logs(0).fading(1, 20_000).round(1) / 10)
    assert found_in(powers, "powers")["ties"].spoils == "fit"


def test_the_coarsest_branch_decides_whether_repeats_spoil_an_outage():
    logs = Logs(0)
    fine, coarse = logs.fading(1, 20_000).round(1), logs.fading(1, 20_000).round()
    found = found_in(10 ** (np.hstack([fine, coarse]) / 10), "powers")["repeats"]
    assert found.seen["levels"] == len(np.unique(coarse))


def test_a_step_is_offered_only_if_the_repeated_values_lie_on_it():
    doubled = 2 * (Logs(0).fading(2, 600) / 2).round()
    assert found_in(np.append(doubled, [-70.5] * 3))["repeats"].mend == {"resolution": 2}
    assert not found_in(np.hstack([doubled, Logs(1).fading(2, 600).round()]))["repeats"].mend
    assert not found_in(doubled + 100, "powers")["repeats"].mend
    assert not found_in(np.repeat(Logs(0).fading(2, 15), 30))["repeats"].mend


@pytest.mark.parametrize("rows", [8, 40])
def test_a_fade_is_about_as_long_as_the_rows_that_it_holds_whatever_drifts(rows):
    logs = Logs(0)
    held = np.repeat(logs.fading(1, 500), rows) + logs.rng.normal(0, 0.1, 500 * rows)
    for drift in (0, 60):
        view = View(prepare(held + np.linspace(0, drift, len(held)), "db"))
        assert rows / 2 < view.dependence.fade < 2 * rows


def test_the_checks_count_on_half_of_what_dependent_rows_are_worth():
    held = (np.repeat(Logs(seed).fading(2, 400), 20) for seed in range(40))
    counted_on = [View(prepare(values, "db")).independent_rows for values in held]
    assert stats.hmean(counted_on) == pytest.approx(400 / 2, rel=0.25)


def test_a_window_is_tried_out_with_the_correlation_that_it_causes_allowed_for():
    assert not View(prepare(Logs(0).fading(2, 3000), "db")).dependence_after(5).neighbours.any()


def test_one_branch_that_alternates_is_seen_beside_a_sound_one():
    values = Logs(0).fading(2, 400, 2) + np.outer(np.arange(400) % 2, [0, 10])
    assert found_in(values)["alternate"].seen["correlation"] < -0.5


def test_many_branches_are_not_called_correlated_by_chance():
    assert sum("correlated" in found_in(Logs(seed).fading(2, 300, 64)) for seed in range(20)) <= 2


def test_a_long_log_is_examined_to_its_end():
    rows = some_rows(100_000)
    assert len(rows) < 40_000 and rows[-1] > 99_990 and len(set(rows % 4)) == 4


def test_three_levels_in_milliwatts_are_only_repeats():
    levels = np.repeat(10 ** np.array([-4.9, -4.8, -4.7]), [9, 38, 13])
    (warning,) = mnk.fit(np.random.default_rng(0).permutation(levels), kind="powers").warnings
    assert "3 different" in warning


@pytest.mark.parametrize(
    ("m", "n"), [([0.9], 20), ([3, 6], 100), ([50, 100, 150], 30), (range(1, 21), 40)]
)
@pytest.mark.slow
def test_true_models_are_seldom_troubled(m, n):
    samples = mnk.MNK(m, 100).rvs((200, n), rng=0, kind="amplitudes")
    assert sum(bool(found_in(y, "amplitudes")) for y in samples) <= 3


@pytest.mark.parametrize(("m", "n"), [(0.5, 8), (2, 20), (0.5, 100)])
def test_chance_repeats_in_whole_decibels_pass_the_checks(m, n):
    assert not {"repeats", "copied"} & set(found_in(Logs(0).fading(m, n, 64).round()))


@pytest.mark.parametrize("fault", ["a drop", "lognormal", "clamped", "mostly a code"])
def test_a_stuck_branch_does_not_shift_the_names_of_the_others(fault):
    make, kind = FAULTS[fault]
    values = make(Logs(0)).round()
    assert found_in(np.hstack([0 * values - 60, values]))[kind].branches == (1,)


@pytest.mark.parametrize(("zeros", "warns"), [(1, False), (2, True)])
def test_dropped_zeros_matter_from_one_row_in_a_thousand(zeros, warns):
    found = found_in(10 ** (Logs(0).fading(2, 1500) / 10), "powers", zeros)
    assert list(found) == ["zeros"] * warns


def test_a_floor_is_seen_in_powers_but_not_in_their_sums():
    clamped = 10 ** (np.maximum(Logs(0).fading(1, 600, 2), -79) / 10)
    assert list(found_in(clamped, "powers")) == ["floor"]
    assert not {"floor", "impossible"} & set(
        found_in(np.sqrt(clamped.cumsum(axis=1)), "cumulative")
    )


@pytest.mark.parametrize(("m", "n", "is_stuck"), [(1, 8, True), (30, 8, False), (30, 40, True)])
def test_a_constant_branch_is_stuck_unless_rounding_could_explain_it(m, n, is_stuck):
    values = Logs(0).fading(m, n, 8).round()
    values[:, 0] = -70
    assert ("stuck" in found_in(values)) == is_stuck
