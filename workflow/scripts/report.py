"""Write the HTML report, the article and the run's closing lines."""

from pathlib import Path
from typing import Any

from mnk_job import PROJECT, paths, snakemake

import yaml

from mnk.files.plain import read_json, write_text
from mnk.files.tidy import read_claims, read_tidy
from mnk.inference.methods import PAPER, find_method
from mnk.replication.documents import remarks, report
from mnk.replication.documents.answer import answer
from mnk.replication.documents.exhibits import typeset_caption
from mnk.replication.documents.findings import findings
from mnk.replication.documents.provenance import provenance
from mnk.replication.documents.tallies import tallies
from mnk.replication.documents.templates import fill
from mnk.replication.simulation import normalised

given, params, out = snakemake.input, snakemake.params, snakemake.output
config: dict[str, Any] = params.config
dataset: dict[str, Any] = params.dataset
rows = read_claims(Path(given.claims))
captioned = {path: typeset_caption(*params.captions[path.stem]) for path in paths(given.figures)}
said = answer(rows, dataset["was_read"])
caveats = remarks.caveats(config, dataset["unavailable"], dataset["advice"])
searches = remarks.searches(rows)
times = read_tidy(Path(given.timing))
counts = read_tidy(Path(given.diagnostics))
reported = [report.with_costs(finding, times, rows) for finding in findings(rows)]
context = {
    "answer": said,
    "caveats": caveats,
    "dataset_read": dataset["was_read"],
    "searches": searches,
    "tallies": tallies(rows),
    "findings": reported,
    "study": {"n": normalised.N, "resamples": normalised.RESAMPLES},
    "facts": report.facts(rows),
    "rule": read_json(Path(given.tolerance)),
    "fitted": list(read_tidy(Path(given.fitted)).itertuples()),
    "estimates": counts[["replicates", "projected", "failed"]].sum().to_dict(),
    "figures": report.figures(captioned, config, reported),
    "tables": report.tables(rows, paths(given.tables), config),
    "methods": [find_method(label) for label in PAPER],
    "provenance": provenance(PROJECT, Path(given.machine).read_text(encoding="utf-8")),
    "config": config,
    "config_text": yaml.safe_dump(
        config, sort_keys=False, default_flow_style=None, allow_unicode=True
    ),
}
write_text(Path(out.html), fill("index.html", **context))
write_text(Path(out.tex), fill("replication.tex", **context))
notes = [*(f"{table}: {said}" for table, said in searches.items()), *caveats.values()]
write_text(Path(out.closing), remarks.closing_lines(said, notes, paths([out.html, given.claims])))
