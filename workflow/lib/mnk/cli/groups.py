"""The answers for the groups of a log, as one table. Without --by, all rows are one group."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple
from unicodedata import combining, east_asian_width

import numpy as np

from mnk.cli.answers import Answer
from mnk.errors import listing
from mnk.files.readings import Doubt
from mnk.radio.fitting import treatment_lines
from mnk.radio.outages import percent
from mnk.wording import Notice

_MOST_NAMED = 12  # groups in a message
_MOST_NOTES = 20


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


class Shared(NamedTuple):
    """One thing that is said of several groups, perhaps with other figures for each."""

    groups: list[Group]
    texts: list[str]


def _shared(said: Iterable[tuple[Hashable, Group, str]]) -> dict[Hashable, Shared]:
    found: dict[Hashable, Shared] = defaultdict(lambda: Shared([], []))
    for subject, group, text in said:
        if not (found[subject].groups and found[subject].groups[-1] is group):
            found[subject].groups.append(group)
            found[subject].texts.append(text)
    return found


def _subject(notice: Notice) -> Hashable:
    """What a warning is about, apart from its figures."""
    return notice if isinstance(notice, Doubt) else (notice.code, getattr(notice, "column", ""))


def _width(text: str) -> int:
    """On a terminal, where an accent takes no room and a Chinese character that of two letters."""
    if text.isascii():
        return len(text)
    return sum(1 + (east_asian_width(each) in "WF") for each in text if not combining(each))


def _padded(column: Sequence[str], is_left: bool) -> list[str]:
    widest = max(map(_width, column))
    gaps = (" " * (widest - _width(text)) for text in column)
    return [text + gap if is_left else gap + text for text, gap in zip(column, gaps, strict=True)]


def _span(limits: Iterable[object]) -> str:
    return " to ".join(map(str, limits))


def _fit_cells(answer: Answer) -> dict[str, str]:
    fit, level = answer.fit, f"{100 * answer.level:g}%"
    names = ["m"] if fit.k == 1 else fit.names[:-1]
    cells = {name: f"{m:#.4g}".rstrip(".") for name, m in zip(names, fit.m, strict=True)}
    limits = (f"{limit:#.3g}".rstrip(".") for limit in answer.intervals[-2])
    cells[f"{level} interval" + f" of {names[-1]}" * (fit.k > 1)] = _span(limits)
    cells["omega"] = f"{fit.omega:.3e}" if fit.kind == "db" else f"{fit.omega:.4g}"
    if fit.kind == "db":
        cells["in dB"] = f"{10 * np.log10(fit.omega):.2f}"
    if answer.test:
        cells |= {f"p of {name}": f"{p:.4g}" for name, p in answer.test.pvalue.items()}
    return cells


def _cells(answer: Answer) -> list[dict[str, str]]:
    """A row, or one for each threshold."""
    if not (outage := answer.outage):
        return [_fit_cells(answer)]
    return [
        {
            "threshold": f"{threshold:.5g}",
            "outage": percent(outage.probability[j]) + (" " if outage.testable[j] else "*"),
            f"{100 * answer.level:g}% interval": _span(map(percent, answer.intervals[j])),
            "observed": percent(outage.observed[j]),
            "paper's model": percent(outage.joint[j]),
        }
        for j, threshold in enumerate(outage.threshold)
    ]


def _remarks(answer: Answer) -> list[str]:
    remarks = treatment_lines(answer.fit)
    if answer.interval == "bootstrap":
        remarks.append("The intervals are from a bootstrap.")
    elif answer.interval == "jackknife":
        remarks.append("The rows are dependent, so the intervals are from a jackknife.")
    if answer.outage and answer.outage._worth < answer.fit.n:
        remarks.append("The rows are dependent, which widens the intervals.")
    if answer.outage and answer.sample.recording.window:
        remarks.append("Thresholds are relative to the strongest branch's local mean.")
    return remarks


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
            text if len(groups) == len(self.answered) else f"{self._whose(groups)}: {text}"
            for groups, (text, *_) in _shared((text, group, text) for group, text in said).values()
        ]

    def failure(self) -> str:
        """The commonest reason, for when no group has an answer."""
        reasons = _shared((group.error, group, group.error) for group in self.groups).values()
        groups, (reason, *_) = max(reasons, key=lambda shared: len(shared.groups))
        return f"no group could be fitted; {'/'.join(self.by)} {groups[0].name}: {reason}"

    def notes(self) -> list[str]:
        notes = self._once_each((group, note) for group in self.groups for note in group.notes)
        if (more := len(notes) - _MOST_NOTES) > 1:
            notes[_MOST_NOTES:] = [f"and {more:,} more notes; --where gives those of one group"]
        return notes

    @cached_property
    def _warnings(self) -> list[Shared]:
        said = (
            (_subject(notice), group, text)
            for group, answer in self.answered
            for notice, text in zip(answer.notices, answer.warnings, strict=True)
        )
        return list(_shared(said).values())

    def warnings(self) -> list[str]:
        if not self.by:
            return list(self.first.warnings)
        messages = []
        for groups, texts in self._warnings:
            example = f" (as worded for {groups[0].name})" * (len(set(texts)) > 1)
            messages.append(f"for {self._whose(groups)}{example}: {texts[0]}")
        return messages

    def record(self) -> dict[str, Any]:
        if not self.by:
            return self.first.record()
        groups = [
            {"group": dict(zip(self.by, group.labels, strict=True))}
            | (group.answer.record() if group.answer else {"error": group.error})
            for group in self.groups
        ]
        return {"by": self.by, "groups": groups}

    def _rows(self) -> list[tuple[Group, dict[str, str]]]:
        numbers = defaultdict(list)
        for number, warning in enumerate(self._warnings, start=1):
            for group in warning.groups:
                numbers[group.labels].append(str(number))
        has_dropped = any(answer.readings.dropped for _, answer in self.answered)
        rows: list[tuple[Group, dict[str, str]]] = []
        for group in self.groups:
            if not (answer := group.answer):
                rows.append((group, {}))
                continue
            counts = {"n": f"{answer.fit.n:,}"}
            counts |= {"dropped": f"{len(answer.readings.dropped):,}"} if has_dropped else {}
            warned = {"warnings": ", ".join(numbers[group.labels])} if self._warnings else {}
            rows += [(group, counts | cells | warned) for cells in _cells(answer)]
        return rows

    def _table(self) -> list[str]:
        rows = self._rows()
        titles = list(dict.fromkeys(title for _, cells in rows for title in cells))
        grid = [[*self.by, *titles]]
        grid += [[*group.shown, *(cells.get(t, "") for t in titles)] for group, cells in rows]
        is_left = [True] * len(self.by) + [title == "warnings" for title in titles]
        header, *lines = zip(*map(_padded, zip(*grid, strict=True), is_left), strict=True)
        table = [header]
        for (group, _), fields in zip(rows, lines, strict=True):
            reason = (*fields[: len(self.by)], f"not fitted: {group.error}")
            table.append(reason if group.error else fields)
        return ["  ".join(fields).rstrip() for fields in table]

    def text(self) -> str:
        if not self.by:
            return self.first.text()
        fit, count = self.first.fit, len(self.groups)
        subject = "Outage of the summed power in percent" if self.first.outage else "MNK fit"
        method = "" if self.first.outage else f" by {fit.method}"
        below = [f"Warning {j} {text}." for j, text in enumerate(self.warnings(), start=1)]
        if any(own.outage and not own.outage.testable.all() for _, own in self.answered):
            below.insert(0, "* Beyond what the group's rows can test.")
        if self.first.test:
            below.insert(0, f"The p-values are from {self.first.test.n_resamples:,} resamples.")
        return "\n".join(
            [
                f"{subject}{method}: {count:,} group{'s' * (count > 1)}, kind = {fit.kind}",
                *self._once_each((g, line) for g, own in self.answered for line in _remarks(own)),
                "",
                *self._table(),
                *(["", *below] if below else []),
            ]
        )
