"""Write one page with every figure of the extensions."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files.plain import write_text
from mnk.inference.methods import family, find_method
from mnk.replication.documents.exhibits import Figure, typeset_caption
from mnk.replication.documents.templates import fill

captions: dict[str, list[str]] = snakemake.params.captions
shown = [
    Figure(path, f"E{place}", typeset_caption(*captions[path.stem]))
    for place, path in enumerate(paths(snakemake.input.figures), start=1)
]
page = fill(
    "extensions.html",
    figures=shown,
    methods=[find_method(label) for label in family("extended")],
    replications=snakemake.params.replications,
)
write_text(Path(snakemake.output[0]), page)
