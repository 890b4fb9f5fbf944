"""The figures and tables that the documents take in, with their numbers and captions."""

import base64
from collections.abc import Iterable, Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

from mnk.replication.documents.markup import Rich, prose


class Figure(NamedTuple):
    """An SVG file, named as its PDF is."""

    path: Path
    number: str
    caption: Rich

    @property
    def name(self) -> Rich:
        return Rich(self.path.stem, self.path.stem)  # the schema keeps names harmless

    @property
    def is_narrow(self) -> bool:
        return self.path.stem.startswith("timing_")

    @property
    def data_uri(self) -> str:
        return f"data:image/svg+xml;base64,{base64.b64encode(self.path.read_bytes()).decode()}"


def typeset_caption(subject: str, text: str) -> Rich:
    """The subject has a name of the user's, in which no word is set as a symbol."""
    return subject + prose(text)


def numbers(
    names: Iterable[str], in_the_paper: Mapping[str, str], first: int = 1
) -> dict[str, str]:
    """The paper's number where it has the exhibit, and R1, R2, … for the replication's own."""
    own = count(first)
    return {name: in_the_paper.get(name) or f"R{next(own)}" for name in names}


def stored_table(html: Path) -> Rich:
    """A table that another rule typeset, from the path of its HTML form."""
    return Rich(rf"\input{{../tables/{html.stem}.tex}}", html.read_text(encoding="utf-8"))


def numbered(table: Rich, number: str) -> Rich:
    return Rich(
        rf"\renewcommand{{\thetable}}{{{number}}}" + f"\n{table.tex}",
        table.html.replace("<figcaption>", f"<figcaption><b>Table {number}.</b> ", 1),
    )
