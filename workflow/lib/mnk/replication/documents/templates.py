"""Fill Jinja2 templates, with escaping on by default in both languages."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from mnk.replication.documents.markup import Rich, number, prose, rich, significant

_FOLDER = Path(__file__).parents[4] / "templates"
_LATEX: dict[str, Any] = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
    "finalize": lambda value: rich(value).tex,
}


def fill(template: str, /, **context: object) -> str:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **(_LATEX if template.endswith(".tex") else {"autoescape": True}),
    )
    environment.filters |= {
        "number": number,
        "figure": significant,
        "markup": lambda tex: Rich(tex, ""),
        "prose": prose,
        "thousands": "{:,}".format,
    }
    return environment.get_template(f"{template}.j2").render(context)
