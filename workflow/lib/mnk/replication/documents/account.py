"""The prose of templates/account.txt.j2, with this run's numbers and verdicts.

Each paragraph there names the claims that it rests on, and the verdicts that it expects of them.
"""

import fnmatch
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import pandas as pd

from mnk.replication import paper
from mnk.replication.claims.evidence import NotRun, select
from mnk.replication.claims.verdicts import DIFFERS, NOT_CHECKED, OWN_TABLES, REPRODUCED
from mnk.replication.documents.templates import fill
from mnk.replication.simulation import causes


class Results(NamedTuple):
    """The tables of a run, each named as its file."""

    claims: pd.DataFrame
    performance: pd.DataFrame
    diagnostics: pd.DataFrame
    causes: pd.DataFrame
    timing: pd.DataFrame
    printed_fitted: pd.DataFrame
    printed_checked: pd.DataFrame
    printed_rescaled: pd.DataFrame


class Paragraph(NamedTuple):
    text: str  # the prose, or the notice that stands in its place
    names: Sequence[str] = ()  # of its claims, where * stands for any text
    rows: pd.DataFrame | None = None  # shown below a notice, with the unexpected ones first


class Account:
    def __init__(self, results: Results, cases: Sequence[str], dataset_read: bool) -> None:
        """`cases` are those of the paper that this run has."""
        self.sections: dict[str, list[Paragraph]] = defaultdict(list)
        self.verdicts: list[list[str]] = []  # the claim, the paper's value, ours and the verdict
        claims = results.claims[results.claims.part != OWN_TABLES]
        self._claims = claims.set_index(claims.claim.to_numpy())
        self._verdict_of: dict[str, str] = self._claims.verdict.to_dict()
        self._discussed: set[str] = set()
        theirs = results.performance[results.performance.case.isin(cases)]
        tables = results._replace(claims=self._claims, performance=theirs)._asdict()
        fill(
            "account.txt",
            **{name: partial(select, table) for name, table in tables.items()},
            named=self.named,
            paragraph=self._paragraph,
            verdict_row=self._verdict_row,
            undiscussed=self._undiscussed,
            paper=paper,
            design=causes,
            dataset_read=dataset_read,
        )

    def _matching(self, names: Sequence[str]) -> list[str]:
        return [claim for name in names for claim in fnmatch.filter(self._verdict_of, name)]

    def named(self, name: str) -> pd.DataFrame:
        return self._claims.loc[self._matching([name])]

    def _undiscussed(self) -> list[str]:
        """The claims that differ, and that no paragraph so far rests on."""
        differing = [claim for claim, verdict in self._verdict_of.items() if verdict == DIFFERS]
        return [claim for claim in differing if claim not in self._discussed]

    def _paragraph(
        self,
        section: str,
        topic: str = "",
        *,
        reproduced: Sequence[str] = (),
        differs: Sequence[str] = (),
        not_checked: Sequence[str] = (),
        caller: Callable[[], str],
    ) -> str:
        """`caller` fills in the prose. It is called only if each claim has its expected verdict."""
        by_verdict = {REPRODUCED: reproduced, DIFFERS: differs, NOT_CHECKED: not_checked}
        expected = {
            claim: verdict for verdict, its in by_verdict.items() for claim in self._matching(its)
        }
        self._discussed.update(expected)
        names = [*reproduced, *differs, *not_checked]
        turned = [claim for claim in expected if self._verdict_of[claim] != expected[claim]]
        counts = Counter(self._verdict_of[claim] for claim in turned)
        reason = "; ".join(f"{verdict}: {count}" for verdict, count in sorted(counts.items()))
        try:
            paragraph = Paragraph("" if turned else " ".join(caller().split()), names)
        except NotRun:
            reason = "it lacks some of the results"
        if reason:
            rows = self._claims.loc[list(dict.fromkeys([*turned, *expected]))]
            notice = f"This run does not support our text on {topic} ({reason})."
            paragraph = Paragraph(notice, names, rows)
        self.sections[section].append(paragraph)
        return ""

    def _verdict_row(
        self, claim: str, theirs: str, names: Sequence[str], *, caller: Callable[[], str]
    ) -> str:
        """The worst verdict of the claims. A name that this run lacks counts as not checked."""
        found = {self._verdict_of[one] for one in self._matching(names)}
        if not all(self._matching([name]) for name in names):
            found.add(NOT_CHECKED)
        verdict = next(one for one in (DIFFERS, NOT_CHECKED, REPRODUCED) if one in found)
        try:
            ours = " ".join(caller().split())
        except NotRun:
            ours = "not run"
        self.verdicts.append([claim, theirs, ours, verdict])
        return ""
