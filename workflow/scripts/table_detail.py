"""Typeset one real-data table."""

from pathlib import Path

from mnk.claims import paper
from mnk.io import store
from mnk.io.tidy import read_tidy
from mnk.render.tables import detail_table, write_table


def main(
    detail: Path, sample: Path, templates: list[Path], resamples: int, out: list[Path]
) -> None:
    facts, _ = store.load(sample)
    table = detail_table(read_tidy(detail), facts, resamples, facts["cell"]["name"] in paper.CELLS)
    write_table(table, templates, out)
