"""Write one page with every figure of the extensions."""

from pathlib import Path

from mnk.inference.methods import family, find_method
from mnk.render.exhibits import Exhibit
from mnk.render.templates import render


def main(figures: list[Path], replications: int, out: Path) -> None:
    render(
        "extensions.html",
        out,
        figures=[Exhibit(figure) for figure in figures],
        methods=[find_method(label) for label in family("extended")],
        replications=replications,
    )
