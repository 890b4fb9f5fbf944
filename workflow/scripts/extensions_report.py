"""Write one page with every figure of the extensions."""

from pathlib import Path

from mnk.files.plain import write_text
from mnk.inference.methods import family, find_method
from mnk.replication.config.captions import Caption
from mnk.replication.documents.exhibits import Figure
from mnk.replication.documents.templates import fill


def main(figures: list[Path], captions: dict[str, list[str]], replications: int, out: Path) -> None:
    shown = [
        Figure(path, f"E{place}", Caption(*captions[path.stem]).typeset())
        for place, path in enumerate(figures, start=1)
    ]
    page = fill(
        "extensions.html",
        figures=shown,
        methods=[find_method(label) for label in family("extended")],
        replications=replications,
    )
    write_text(out, page)
