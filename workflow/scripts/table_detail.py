"""Typeset one real-data table."""

from pathlib import Path

from mnk.files import store
from mnk.files.tidy import read_tidy
from mnk.replication import paper
from mnk.replication.documents.detail import detail_table
from mnk.replication.documents.tables import write_table


def main(detail: Path, sample: Path, resamples: int, tex: Path, html: Path) -> None:
    facts, _ = store.load(sample)
    has_a_papers_name = facts["cell"]["name"] in paper.CELLS
    table = detail_table(read_tidy(detail), facts, resamples, has_a_papers_name)
    write_table(table, tex, html)
