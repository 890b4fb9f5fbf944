"""Verdicts on a printed table from the search for its sample."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import pandas as pd

from mnk.replication import paper
from mnk.replication.claims.evidence import p_value_error
from mnk.replication.claims.verdicts import OWN_TABLES, REAL_DATA, REBUILT, THE_PAPER, Check, Entry
from mnk.replication.search.candidates import SLACK
from mnk.replication.search.outcome import Match, Outcome
from mnk.replication.search.printed_table import ABOUT_THE_RUN, Place


class Recovery(NamedTuple):
    outcome: Outcome
    values: Mapping[Place, float]  # of the recovered table; empty without a match

    @classmethod
    def of(cls, outcome: Outcome, recovered: Mapping[str, pd.DataFrame]) -> "Recovery":
        """`recovered` has the recovered tables by cell."""
        if not outcome.confirmed:
            return cls(outcome, {})
        rows = recovered[outcome.cell["name"]].itertuples()
        return cls(outcome, {(row.estimator, row.quantity): row.value for row in rows})

    @property
    def is_the_papers(self) -> bool:
        return paper.is_its_cell(self.outcome.cell)

    def checks(self, resamples: int) -> Iterator[Check]:
        """The search itself, and each number that it rebuilt. No match is never `differs`."""
        cell, match = self.outcome.cell["name"], self.outcome.match
        search = self._check(f"search/{cell}", "search")
        search = replace(search, threshold="1", note=self.outcome.sentence)
        if match is None:
            yield search
            return
        yield replace(search, entries=[Entry(1)])
        for place in self.values:
            if self._is_rebuilt(place, match):
                yield self._number(place, match, resamples)

    def _check(self, claim: str, group: str) -> Check:
        if self.is_the_papers:
            part, family = REAL_DATA, THE_PAPER
        else:
            part, family = OWN_TABLES, self.outcome.cell["name"]
        return Check(claim=claim, group=group, part=part, basis=REBUILT, family=family)

    def _is_rebuilt(self, place: Place, match: Match) -> bool:
        _, quantity = place
        is_in_both = self.outcome.table.has(place) and not math.isnan(self.values[place])
        return is_in_both and place not in match.inputs and quantity not in ABOUT_THE_RUN

    def _number(self, place: Place, match: Match, resamples: int) -> Check:
        (label, quantity), table, value = place, self.outcome.table, self.values[place]
        printed, se = table.texts[label][quantity], 0.0
        if quantity.endswith("_p"):
            # A user's table may be from a run like this one, with fewer resamples than the paper's.
            theirs = paper.BOOTSTRAP if self.is_the_papers else min(paper.BOOTSTRAP, resamples)
            se = p_value_error(float(printed), value, resamples, printed_resamples=theirs)
        input_error = match.input_errors[label].get(quantity, 0)
        name = f"{'detail' if self.is_the_papers else 'recovered'}_{self.outcome.cell['name']}"
        return replace(
            self._check(f"{name}/{label}/measured/{quantity}", "recovered"),
            published=printed,
            rounding=(1 + SLACK) * (table.rounding(quantity) + input_error),
            entries=[Entry(value, se)],
            note="From the recovered sample.",
        )
