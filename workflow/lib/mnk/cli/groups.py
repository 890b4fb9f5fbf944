"""The answers for the groups of a log, as one table. Without --by, all rows are one group."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from mnk.cli.answers import Answer
from mnk.errors import listing
from mnk.radio.fitting import FitResult
from mnk.radio.outages import OutageResult
from mnk.radio.printing import Cells, about, fit_remarks, outage_cells, outage_remarks, table

_MOST_NAMED = 12  # groups in a message
_MOST_NOTES = 20
_MOST_ADVICE = 3  # different pieces, for one code


class Group(NamedTuple):
    labels: tuple[str, ...]
    answer: Answer | None = None
    notes: Sequence[str] = ()
    error: str = ""

    @property
    def shown(self) -> list[str]:
        """The labels, each on one line and visible."""
        return [each if each.isprintable() and each else repr(each) for each in self.labels]

    @property
    def name(self) -> str:
        return "/".join(self.shown)


def _gathered(said: Iterable[tuple[Group, str]]) -> dict[str, list[Group]]:
    """The groups of which each thing is said."""
    found: dict[str, dict[tuple[str, ...], Group]] = defaultdict(dict)
    for group, text in said:
        found[text][group.labels] = group
    return {text: list(groups.values()) for text, groups in found.items()}


def _fit_cells(fit: FitResult, answer: Answer) -> Cells:
    names = ["m"] if fit.k == 1 else fit.names[:-1]
    cells = {name: f"{m:#.4g}".rstrip(".") for name, m in zip(names, fit.m, strict=True)}
    cells["own " + names[0]] = f"{fit.branch_m[0]:#.3g}" if fit.on_bound else ""
    title = f"{100 * answer.level:g}% interval" + f" of {names[-1]}" * (fit.k > 1)
    cells[title] = " to ".join(f"{limit:#.3g}".rstrip(".") for limit in answer.intervals[-2])
    cells["worth"] = about(fit._worth[-2], fit.n) if answer.interval == "jackknife" else ""
    cells["omega"] = f"{fit.omega:.3e}" if fit.kind == "db" else f"{fit.omega:.4g}"
    if fit.kind == "db":
        cells["in dB"] = f"{10 * np.log10(fit.omega):z.2f}"
    if answer.test:
        cells |= {f"p of {name}": f"{p:.4g}" for name, p in answer.test.pvalue.items()}
    return cells


def _remarks(answer: Answer) -> list[str]:
    if isinstance(answer.result, OutageResult):
        return list(outage_remarks(answer.result))
    remarks = list(fit_remarks(answer.result))
    if answer.interval != "wald":
        remarks.append(f"The intervals are from a {answer.interval}.")
    if answer.test:
        remarks.append(f"The p-values are from {answer.test.n_resamples:,} resamples.")
    return remarks


def _rows(group: Group) -> list[Cells]:
    """One, or one for each threshold."""
    if not (answer := group.answer):
        return [{"error": f"not fitted: {group.error}"}]
    if isinstance(result := answer.result, FitResult):
        rows = [_fit_cells(result, answer)]
    else:  # the band would make the table too wide
        cells = outage_cells(result, answer.intervals, answer.level)
        rows = [own | {"95% band": ""} for own in cells]
    dropped = len(answer.readings.dropped)
    counts = {"n": f"{len(answer.sample.given):,}", "dropped": f"{dropped:,}" if dropped else ""}
    codes = ", ".join(dict.fromkeys(found.code for found in answer.findings))
    return [counts | cells | {"warnings": codes} for cells in rows]


@dataclass(frozen=True)
class Results:
    by: list[str]
    groups: list[Group]

    @cached_property
    def answered(self) -> list[tuple[Group, Answer]]:
        return [(group, group.answer) for group in self.groups if group.answer]

    @property
    def first(self) -> Answer:
        return self.answered[0][1]

    def _whose(self, groups: list[Group]) -> str:
        if len(groups) == len(self.answered) > 1:
            return "every group" if len(groups) == len(self.groups) else "every fitted group"
        return listing([group.name for group in groups], _MOST_NAMED)

    def _once_each(self, said: Iterable[tuple[Group, str]]) -> list[str]:
        """What is not true of all groups names its own."""
        return [
            text if len(groups) == len(self.groups) else f"{self._whose(groups)}: {text}"
            for text, groups in _gathered(said).items()
        ]

    def failure(self) -> str:
        """The commonest reason, for when no group has an answer."""
        reasons = _gathered((group, group.error) for group in self.groups)
        reason, (first, *_) = max(reasons.items(), key=lambda item: len(item[1]))
        return f"no group could be fitted; {'/'.join(self.by)} {first.name}: {reason}"

    def notes(self) -> list[str]:
        notes = self._once_each((group, note) for group in self.groups for note in group.notes)
        if (more := len(notes) - _MOST_NOTES) > 1:
            notes[_MOST_NOTES:] = [f"and {more:,} more notes; --where gives those of one group"]
        return notes

    def _explained(self, code: str) -> str:
        """Without any group's figures, unless they are those of all that have the code."""
        said = [
            (g, f, own.sample.dialect)
            for g, own in self.answered
            for f in own.findings
            if f.code == code
        ]
        _, first, say = said[0]
        if len({found.words(say) for _, found, say in said}) == 1:
            return first.words(say)
        advice = _gathered((group, found.advice(say)) for group, found, say in said)
        pieces = [
            f"for {self._whose(groups)}, {text}" if len(advice) > 1 else text
            for text, groups in advice.items()
            if text
        ]
        if len(pieces) > _MOST_ADVICE:
            pieces = ["--json and --csv have each group's own figures and advice"]
        return "; ".join([first.in_general(say), *pieces])

    @cached_property
    def _codes(self) -> dict[str, list[Group]]:
        return _gathered((g, found.code) for g, own in self.answered for found in own.findings)

    def warnings(self) -> list[str]:
        if not self.by:
            return list(self.first.result.warnings)
        codes = self._codes.items()
        return [f"for {self._whose(groups)}: {self._explained(code)}" for code, groups in codes]

    def record(self) -> dict[str, Any]:
        if not self.by:
            return self.first.record()
        groups = [
            {"group": dict(zip(self.by, group.labels, strict=True))}
            | (group.answer.record() if group.answer else {"error": group.error})
            for group in self.groups
        ]
        return {"by": self.by, "groups": groups}

    def text(self) -> str:
        if not self.by:
            return self.first.text()
        first, count = self.first, len(self.groups)
        subject = f"MNK fit by {first.method}"
        if isinstance(first.result, OutageResult):
            subject = "Outage of the summed power in percent"
        return "\n".join(
            [
                f"{subject}: {count:,} group{'s' * (count > 1)}, kind = {first.sample.kind}",
                *self._once_each((g, line) for g, own in self.answered for line in _remarks(own)),
                "",
                *table(self.by, [(g.shown, cells) for g in self.groups for cells in _rows(g)]),
                "",
                *(f"{code}: {self._explained(code)}." for code in self._codes),
            ]
        ).rstrip()
