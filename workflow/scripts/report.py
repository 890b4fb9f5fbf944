"""Write the HTML report, the LaTeX document and the run's closing lines."""

from pathlib import Path
from typing import Any

import yaml

from mnk.pipeline.provenance import provenance
from mnk.render.exhibits import Exhibit
from mnk.render.report import caveats, closing_lines, report_context
from mnk.render.templates import render
from mnk.storage.files import read_json, write_text
from mnk.storage.tidy import read_tidy


def main(
    claims: Path,
    tolerance: Path,
    fitted: Path,
    diagnostics: Path,
    figures: list[Path],
    tables: list[Path],
    config: dict[str, Any],
    unavailable: list[str],
    advice: str,
    html: Path,
    tex: Path,
    closing: Path,
) -> None:
    verdicts = read_tidy(claims, text=("published", "note"))
    warnings = caveats(config, unavailable, advice)
    context = {
        **report_context(verdicts),
        "caveats": warnings,
        "rule": read_json(tolerance),
        "fitted": list(read_tidy(fitted).itertuples()),
        "estimates": read_tidy(diagnostics)[["replicates", "projected", "failed"]].sum().to_dict(),
        "figures": [*map(Exhibit, figures)],
        "tables": [*map(Exhibit, tables)],
        "provenance": provenance(Path(__file__).parents[2]),
        "config": config,
        "config_text": yaml.safe_dump(
            config, sort_keys=False, default_flow_style=None, allow_unicode=True
        ),
    }
    render("index.html", html, **context)
    render("replication.tex", tex, **context)
    write_text(closing, closing_lines(verdicts, warnings, [html, claims]))
