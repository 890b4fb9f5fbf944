"""What the paper's Section 4.2 says about its covariance tables."""

from collections.abc import Iterator, Sequence

from mnk.claims.evidence import Evidence, distance, minus
from mnk.claims.paper import CASES, COVARIANCE_N, REGULAR_CASES, Key, Published, half_unit
from mnk.claims.statements import Statement
from mnk.claims.verdicts import Entry
from mnk.inference.methods import TRACKS, find_method


def _simulated(published: Published, cases: Sequence[str]) -> list[Key]:
    return [key for key in published if key.kind == "empirical" and key.case in cases]


def _limit(key: Key) -> Key:
    return key._replace(
        estimator=key.estimator if key.estimator in TRACKS else "CRLB", kind="theory"
    )


def _nonzero_in_theory(published: Published) -> list[Key]:
    return [k for k in _simulated(published, REGULAR_CASES) if float(published.get(_limit(k), 0))]


def _aee_and_mle(published: Published) -> Iterator[tuple[Key, Key]]:
    for key in _simulated(published, REGULAR_CASES):
        method = find_method(key.estimator)
        if (
            method.solver == "one step"
            and (mle := key._replace(estimator=method.reference)) in published
        ):
            yield key, mle


def _pair(published: Published, key: Key, other: Key) -> tuple[float, float, str]:
    where = f"{published[key]} against {published[other]} ({key.table}, {key.quantity})"
    return float(published[key]), float(published[other]), where


def percent_off_theory(run: Evidence) -> Iterator[Entry]:
    for key in _nonzero_in_theory(run.published):
        entry, limit = run.covariance(key), run.covariance(_limit(key)).value
        yield Entry(100 * abs(entry.value / limit - 1), 100 * entry.se / limit, entry.where)


def printed_percent_off_theory(published: Published) -> Iterator[Entry]:
    for key in _nonzero_in_theory(published):
        simulated, limit, where = _pair(published, key, _limit(key))
        yield Entry(100 * abs(simulated / limit - 1), where=where)


def aee_off_mle(run: Evidence) -> Iterator[Entry]:
    for key, _ in _aee_and_mle(run.published):
        gap = run.metric(key.case, COVARIANCE_N, key.estimator, key.quantity, "ncov_minus_mle")
        yield distance(gap, 0)


def printed_aee_off_mle(published: Published) -> Iterator[Entry]:
    for keys in _aee_and_mle(published):
        aee, mle, where = _pair(published, *keys)
        yield Entry(abs(aee - mle), where=where)


def covariances_with_omega(run: Evidence) -> Iterator[Entry]:
    for key in _simulated(run.published, REGULAR_CASES):
        if "omega" in key.quantity:
            yield distance(run.covariance(key), 0)


def m1_entries_minus_limits(run: Evidence) -> Iterator[Entry]:
    for key in _simulated(run.published, ["C3"]):
        if key.quantity in ("var(m1)", "cov(m1;m2)"):
            yield minus(run.covariance(key), run.covariance(_limit(key)))


def omega_variance_over_bound(run: Evidence) -> Iterator[Entry]:
    for name, case in CASES.items():
        entry = run.metric(name, COVARIANCE_N, "MLE_MME", "var(omega)", "ncov")
        bound = case["omega"] ** 2 / case["m"][-1]
        yield Entry(entry.value / bound, entry.se / bound, name)


STATEMENTS = [
    Statement(
        "covariance/within_half_percent",
        says="In Cases 1 and 2 each empirical entry is within 0.5% of its limit",
        reading=" (in percent).",
        test=percent_off_theory,
        must_be=("<=", "0.5"),
        rounding=half_unit("0.5"),
        own_table=printed_percent_off_theory,
    ),
    Statement(
        "covariance/three_decimals",
        says="In Cases 1 and 2 the AEE's and the MLE's entries agree to three decimals",
        reading=".",
        test=aee_off_mle,
        must_be=("<=", "0.001"),
        rounding=2 * half_unit("0.001"),
        own_table=printed_aee_off_mle,
    ),
    Statement(
        "covariance/omega_uncorrelated",
        says="In Cases 1 and 2 each covariance with Ω is below 0.01 in size",
        reading=".",
        test=covariances_with_omega,
        must_be=("<=", "0.01"),
    ),
    Statement(
        "covariance/C3_below_theory",
        says="In Case 3 the shape entries that involve m1 fall below their limits",
        reading=" (entry minus limit).",
        test=m1_entries_minus_limits,
        must_be=("<=", "0"),
    ),
    Statement(
        "covariance/omega_efficient",
        says="The estimate of Ω attains Ω²/m_k",
        reading=" (the ratio).",
        test=omega_variance_over_bound,
        must_be=("=", "1"),
    ),
]
