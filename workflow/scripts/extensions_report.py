"""Write one page with every figure of the extensions."""

from pathlib import Path

from mnk.render.exhibits import Exhibit
from mnk.render.templates import render


def main(figures: list[Path], templates: list[Path], replications: int, out: Path) -> None:
    render(templates[0], out, figures=[*map(Exhibit, figures)], replications=replications)
