"""Typeset one real-data table."""

from pathlib import Path

from mnk.claims import paper
from mnk.render.detail import detail_table
from mnk.render.tables import write_table
from mnk.storage import store
from mnk.storage.tidy import read_tidy


def main(detail: Path, sample: Path, resamples: int, tex: Path, html: Path) -> None:
    facts, _ = store.load(sample)
    has_a_papers_name = facts["cell"]["name"] in paper.CELLS
    table = detail_table(read_tidy(detail), facts, resamples, has_a_papers_name)
    write_table(table, tex, html)
