"""This run's results, looked up by the claims."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd

from mnk.claims import paper
from mnk.claims.verdicts import Check, Entry
from mnk.simulation.labels import case_title


class NotRun(Exception):
    """The config does not produce what a claim is about."""


class Evidence:
    def __init__(
        self,
        config: Mapping[str, Any],
        published: paper.Published,
        metrics: pd.DataFrame,
        theory: Mapping[paper.Key, float],
        timing: pd.DataFrame,
    ) -> None:
        self.config, self._theory, self._timing = config, theory, timing
        self.published = published
        self._metrics = {row[:5]: row[5:] for row in metrics.itertuples(index=False, name=None)}
        # The paper's standard error is this run's, scaled to its number of replications.
        self._both_runs = math.sqrt(1 + config["replications"] / paper.REPLICATIONS)

    def _require(self, case: str) -> None:
        ours = self.config["cases"].get(case, {})
        if {key: ours.get(key) for key in ("m", "omega")} != paper.CASES.get(case):
            raise NotRun(f"The config does not run the paper's case {case}.")

    def metric(self, case: str, n: int, label: str, parameter: str, metric: str) -> Entry:
        self._require(case)
        if (key := (case, n, label, parameter, metric)) not in self._metrics:
            raise NotRun(f"This run has no {label} {parameter} for {case} at n = {n:,}.")
        value, mcse = self._metrics[key]
        return Entry(
            value, mcse * self._both_runs, f"{case_title(case)}, n = {n:,}, {label}, {parameter}"
        )

    def covariance(self, key: paper.Key) -> Entry:
        """An entry of a covariance table."""
        case = key.case
        if key.kind == "empirical":
            return self.metric(case, paper.COVARIANCE_N, key.estimator, key.quantity, "ncov")
        self._require(case)
        if key not in self._theory:
            raise NotRun("This run has no such cell.")
        return Entry(self._theory[key])

    def milliseconds(self, label: str, solver: str) -> pd.Series:
        self._require("C1")
        timing = self.config["timing"]
        sizes = timing["sample_sizes"]
        if (
            timing["case"] != "C1"
            or (min(sizes), max(sizes)) != paper.TIMED_RANGE
            or timing["repetitions"] < paper.TIMED_REPETITIONS
        ):
            raise NotRun("The config does not run the paper's timing experiment.")
        chosen = (self._timing.estimator == label) & (self._timing.solver == solver)
        return self._timing[chosen].set_index("n").median_ms  # one hiccup must not turn a verdict


def gather(check: Check, entries: Callable[[], Sequence[Entry]]) -> Check:
    """`check` with its entries, or with the reason why there are none."""
    try:
        found = entries()
    except NotRun as reason:
        return replace(check, note=f"{check.note} {reason}".strip())
    place = "Worst case: {}." if len(found) > 1 else ""
    return replace(check, entries=[e._replace(where=place.format(e.where)) for e in found])


def minus(a: Entry, b: Entry) -> Entry:
    """The errors are added as if independent; on shared replicates that is on the wide side."""
    return Entry(a.value - b.value, math.hypot(a.se, b.se), a.where)


def distance(entry: Entry, target: float) -> Entry:
    return entry._replace(value=abs(entry.value - target))
