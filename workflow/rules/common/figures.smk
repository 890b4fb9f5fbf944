# A figure's files, and its one caption for the HTML report, the article and Snakemake's own report.

from mnk.replication.config.captions import Captions

CAPTIONS = Captions()
BARS = "Bars are ±2 Monte Carlo standard errors."


def figure(name, caption, category="Figures"):
    """The outputs of a figure: a PDF, and an SVG for the HTML report."""
    CAPTIONS.add(name, caption)
    template = str((PROJECT / "workflow/captions/figure.rst").resolve())
    pdf = report(f"<figures>/{name}.pdf", caption=template, category=category)
    return [pdf, f"<web>/{name}.svg"]


def captions_of(names):
    with refusing():
        return CAPTIONS.of(names)


def caption_as_html(wildcards, output):
    """The param that captions/figure.rst shows. It is empty for a step that draws no figure."""
    for file in map(Path, output):
        if file.suffix == ".pdf" and (caption := CAPTIONS.find(file.stem)):
            return " ".join(caption.typeset().html.split())
    return ""
