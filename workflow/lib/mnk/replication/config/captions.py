"""The captions that the rules give their figures, looked up by a figure's name."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from mnk.errors import DataError
from mnk.replication.config.cells import cell_title
from mnk.replication.paper import case_title

_WILDCARD = re.compile(r"\{(\w+)\}")


class Caption(NamedTuple):
    subject: str  # the case or cell that is shown; its name is the user's text
    text: str


class Captions:
    """A pattern is a figure's name as its rule has it, such as perf_{case}_m{j}."""

    def __init__(self) -> None:
        self._texts: dict[str, str] = {}
        self.without_wildcards: list[str] = []

    def add(self, pattern: str, text: str | Mapping[str, str]) -> None:
        """A rule whose figures need different texts gives them by the figures' names."""
        self._texts |= {pattern: text} if isinstance(text, str) else text
        if not _WILDCARD.search(pattern):
            self.without_wildcards.append(pattern)

    def find(self, name: str) -> Caption | None:
        """Where several patterns match, the one that spells out most of the name wins."""
        for pattern in sorted(self._texts, key=lambda p: len(_WILDCARD.sub("", p)), reverse=True):
            if match := re.fullmatch(_WILDCARD.sub(r"(?P<\1>.+)", pattern), name):
                return _filled(self._texts[pattern], match.groupdict())
        return None

    def of(self, names: list[str]) -> dict[str, list[str]]:
        """As plain lists, which a rule can pass to its script."""
        found = {}
        for name in names:
            caption = self.find(name)
            if caption is None:
                raise DataError(f"{name} has no caption; name it in its rule by figure(…)")
            found[name] = list(caption)
        return found


def _filled(text: str, wildcards: Mapping[str, str]) -> Caption:
    for wildcard, value in wildcards.items():
        text = text.replace(f"{{{wildcard}}}", value)
    if "case" in wildcards:
        return Caption(f"{case_title(wildcards['case'])}: ", text)
    if "cell" in wildcards:
        return Caption(f"{cell_title(wildcards['cell'])}: ", text)
    return Caption("", text)
