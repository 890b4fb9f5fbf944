"""Fill Jinja2 templates, with escaping on by default in both languages."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from mnk.render.markup import number, prose, rich
from mnk.storage.files import write_text

_FOLDER = Path(__file__).parents[3] / "templates"
_LATEX: dict[str, Any] = {
    "block_start_string": "<%",
    "block_end_string": "%>",
    "variable_start_string": "<<",
    "variable_end_string": ">>",
    "comment_start_string": "<#",
    "comment_end_string": "#>",
    "finalize": lambda value: rich(value).tex,
}


def render(template: str, output: Path, **context: object) -> None:
    environment = Environment(
        loader=FileSystemLoader(_FOLDER),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        **(_LATEX if output.suffix == ".tex" else {"autoescape": True}),
    )
    environment.filters |= {"number": number, "prose": prose, "thousands": "{:,}".format}
    write_text(output, environment.get_template(f"{template}.j2").render(context))
