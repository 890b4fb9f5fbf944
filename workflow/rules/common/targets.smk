# What the targets `all` and `extensions` consist of, and how a run ends.

import shutil

STARTED = time.time()


def performance_figures():
    return [f"perf_{case}_m{j + 1}" for case in CASES for j in range(len(CASES[case]["m"]))]


def measured_cells():
    return [cell for cell in built_cells() if archive_of(CELLS[cell])[0] != "standin"]


def paper_figures():
    return [
        *CAPTIONS.without_wildcards,
        *performance_figures(),
        *(f"timing_{track}" for track in STARTS),
        *(f"survey_{cell}" for cell in surveyed_cells()),
        *(f"outage_{cell}" for cell in measured_cells()),
    ]


def covariance_tables():
    return [f"cov_{case}_{track}" for case in CASES for track in STARTS]


def result_tables():
    found = [f"{kind}_{cell}" for cell in recovered_cells() for kind in ("recovered", "complete")]
    return [*covariance_tables(), *(f"detail_{cell}" for cell in built_cells()), *found]


def paper_tables():
    return ["sim_cases", *result_tables()]


def extension_figures():
    studies = [*(f"accuracy_{case}" for case in ALL_CASES), *STUDIES]
    by_cell = [
        f"{kind}_{cell}"
        for cell in built_cells()
        for kind in ("sweep", "survey", "diagnostic", "outage")
    ]
    return [*(f"ext_{study}" for study in studies), *by_cell]


# The targets name every result, because Snakemake does not remake a missing intermediate file.
def default_outputs(wildcards):
    others = [
        "performance",
        "diagnostics",
        "timing",
        "claims",
        "causes",
        "theory",
        "printed_fitted",
        "printed_checked",
        "printed_rescaled",
    ]
    return [
        *expand("<figures>/{name}.pdf", name=paper_figures()),
        *expand("<tables>/{name}.tex", name=paper_tables()),
        *expand("<tables>/{name}.csv", name=[*result_tables(), *others]),
        *expand("<tables>/outage_{cell}.csv", cell=measured_cells()),
        *expand("<tables>/search_{cell}.csv", cell=searched_cells()),
        *expand(
            "<tables>/{kind}_{cell}.csv", kind=["survey", "correlation"], cell=surveyed_cells()
        ),
    ]


def extension_outputs():
    return [
        *expand("<figures>/{name}.pdf", name=extension_figures()),
        *expand("<tables>/ext_{study}.csv", study=["accuracy", *STUDIES]),
        *expand(
            "<tables>/{kind}_{cell}.csv",
            kind=["sweep", "rejected", "survey", "correlation", "outage"],
            cell=built_cells(),
        ),
    ]


def latex_source(wildcards):
    with refusing():
        if not shutil.which("pdflatex"):
            raise DataError(
                "the PDF needs pdflatex: install TeX Live (on Debian or Ubuntu, "
                "apt-get install texlive-latex-recommended), or read report/index.html"
            )
    return "<report>/replication.tex"


def print_closing_lines():
    lines = DERIVED / "closing.txt"
    if lines.exists() and lines.stat().st_mtime > STARTED:
        print(f"\n{lines.read_text(encoding='utf-8')}", flush=True)
