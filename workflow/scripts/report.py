"""Write the HTML report, the article and the run's closing lines."""

from pathlib import Path
from typing import Any

import yaml

from mnk.files.plain import read_json, write_text
from mnk.files.tidy import read_claims, read_tidy
from mnk.inference.methods import PAPER, find_method
from mnk.replication.config.captions import Caption
from mnk.replication.config.origins import Job, Origins
from mnk.replication.config.provenance import provenance
from mnk.replication.documents import remarks, report
from mnk.replication.documents.answer import answer
from mnk.replication.documents.findings import findings
from mnk.replication.documents.tallies import tallies
from mnk.replication.documents.templates import fill
from mnk.replication.simulation import normalised


def main(
    *,
    claims: Path,
    tolerance: Path,
    fitted: Path,
    diagnostics: Path,
    timing: Path,
    figures: list[Path],
    captions: dict[str, list[str]],
    tables: list[Path],
    config: dict[str, Any],
    dataset_read: bool,
    unavailable: list[str],
    advice: str,
    html: Path,
    tex: Path,
    closing: Path,
    job: Job,
) -> None:
    rows = read_claims(claims)
    origin = provenance(Origins(Path(job.root)), job.inputs)
    captioned = {path: Caption(*captions[path.stem]).typeset() for path in figures}
    said = answer(rows, dataset_read)
    caveats = remarks.caveats(config, unavailable, advice, origin.unknown)
    searches = remarks.searches(rows)
    times = read_tidy(timing)
    reported = [report.with_costs(finding, times, rows) for finding in findings(rows)]
    context = {
        "answer": said,
        "caveats": caveats,
        "dataset_read": dataset_read,
        "searches": searches,
        "tallies": tallies(rows),
        "findings": reported,
        "study": {"n": normalised.N, "resamples": normalised.RESAMPLES},
        "facts": report.facts(rows),
        "rule": read_json(tolerance),
        "fitted": list(read_tidy(fitted).itertuples()),
        "estimates": read_tidy(diagnostics)[["replicates", "projected", "failed"]].sum().to_dict(),
        "figures": report.figures(captioned, config, reported),
        "tables": report.tables(rows, tables, config),
        "methods": [find_method(label) for label in PAPER],
        "provenance": origin.lines,
        "config": config,
        "config_text": yaml.safe_dump(
            config, sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
    }
    write_text(html, fill("index.html", **context))
    write_text(tex, fill("replication.tex", **context))
    notes = [*(f"{table}: {said}" for table, said in searches.items()), *caveats.values()]
    write_text(closing, remarks.closing_lines(said, notes, [html, claims]))
