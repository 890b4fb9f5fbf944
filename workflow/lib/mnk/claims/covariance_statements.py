"""What the paper's Section 4.2 says about its covariance tables."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from mnk.claims.evidence import Evidence, distance, minus, statement
from mnk.claims.paper import CASES, COVARIANCE_N, REGULAR_CASES, Key, Published, half_unit
from mnk.claims.verdicts import Check, Entry
from mnk.study.labels import TRACKS


def _own_table_first(check: Check, printed: Sequence[Entry]) -> Check:
    """A statement about the paper's tables differs if those tables already contradict it."""
    worst = max(printed, key=lambda entry: entry.value, default=None)
    if worst is None or worst.value <= float(check.published) + check.rounding:
        return check
    ours = max((entry.value for entry in check.entries), default=None)
    this_run = "" if ours is None else f" This run's largest is {ours:.2g}."
    shown = worst._replace(where=f"Its own table has {worst.where}.{this_run}")
    return replace(check, entries=[shown])


def covariance_statements(published: Published, evidence: Evidence) -> Iterator[Check]:
    empirical = [key for key in published if key.kind == "empirical"]
    regular = [key for key in empirical if key.table.split("_")[1] in REGULAR_CASES]

    def limit(key: Key) -> Key:
        label = key.estimator if key.estimator in TRACKS else "CRLB"
        return key._replace(estimator=label, kind="theory")

    def percent_off(key: Key) -> Entry:
        entry, target = evidence.cell(key), evidence.cell(limit(key)).value
        return Entry(100 * abs(entry.value / target - 1), 100 * entry.se / target, entry.where)

    def printed_pair(key: Key, other: Key, gap: Callable[[float, float], float]) -> Entry:
        a, b = published[key], published[other]
        return Entry(
            gap(float(a), float(b)), where=f"{a} against {b} ({key.table}, {key.quantity})"
        )

    nonzero = [key for key in regular if float(published.get(limit(key), 0))]
    yield _own_table_first(
        statement(
            "covariance/within_half_percent",
            "In Cases 1 and 2 each empirical entry is within 0.5% of its limit (in percent).",
            "<=",
            "0.5",
            lambda: map(percent_off, nonzero),
            half_unit("0.5"),
        ),
        [printed_pair(key, limit(key), lambda a, b: 100 * abs(a / b - 1)) for key in nonzero],
    )
    pairs = {key: key._replace(estimator=key.estimator.replace("AEE", "MLE")) for key in regular}
    pairs = {key: other for key, other in pairs.items() if key != other and other in published}
    yield _own_table_first(
        statement(
            "covariance/three_decimals",
            "In Cases 1 and 2 the AEE's and the MLE's entries agree to three decimals.",
            "<=",
            "0.001",
            lambda: (
                distance(
                    evidence.metric(
                        key.table.split("_")[1], COVARIANCE_N, *key[1::2], "ncov_minus_mle"
                    ),
                    0,
                )
                for key in pairs
            ),
            2 * half_unit("0.001"),
        ),
        [printed_pair(key, other, lambda a, b: abs(a - b)) for key, other in pairs.items()],
    )
    yield statement(
        "covariance/omega_uncorrelated",
        "In Cases 1 and 2 each covariance with Ω is below 0.01 in size.",
        "<=",
        "0.01",
        lambda: (distance(evidence.cell(key), 0) for key in regular if "omega" in key.quantity),
    )
    truncated = [
        key
        for key in empirical
        if key.table.startswith("cov_C3") and key.quantity in ("var(m1)", "cov(m1;m2)")
    ]
    yield statement(
        "covariance/C3_below_theory",
        "In Case 3 the shape entries that involve m1 fall below their limits (entry minus limit).",
        "<=",
        "0",
        lambda: (minus(evidence.cell(key), evidence.cell(limit(key))) for key in truncated),
    )

    def omega_variance(case: str) -> Entry:
        entry = evidence.metric(case, COVARIANCE_N, "MLE_MME", "var(omega)", "ncov")
        bound = CASES[case]["omega"] ** 2 / CASES[case]["m"][-1]
        return Entry(entry.value / bound, entry.se / bound, case)

    yield statement(
        "covariance/omega_efficient",
        "The estimate of Ω attains Ω²/m_k (the ratio).",
        "=",
        "1",
        lambda: map(omega_variance, CASES),
    )
