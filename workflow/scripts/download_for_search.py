"""Fetch the snapshots that the searches need. A search that lacks the link is only noted."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.plain import read_json, write_json
from mnk.replication.config.cells import Selection, archive_of
from mnk.replication.dataset.inventory import fetch, lacks_link, open_copy
from mnk.replication.search.plan import positions_to_search

copy = open_copy(snakemake.params.location)
totals: dict[str, int] = read_json(Path(snakemake.input.earlier))["positions"]
wanted: dict[str, list[Selection]] = {}
waiting: list[str] = []
for cell, printed in zip(snakemake.params.cells, paths(snakemake.input.printed), strict=True):
    _, scenario = archive_of(cell)
    if scenario not in totals:
        continue
    positions = positions_to_search(cell, printed, totals[scenario], snakemake.params.space)
    if lacks_link(copy, scenario, positions):
        waiting.append(cell["name"])
    else:
        wanted.setdefault(scenario, []).append({"positions": positions})
status = {"waiting": waiting, "attempt": snakemake.params.attempt}
write_json(Path(snakemake.output[0]), {**fetch(copy, wanted), **status})
