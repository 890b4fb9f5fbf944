# What the targets `all` and `extensions` consist of, and how a run ends.

import atexit
import shlex
import shutil
import time

from mnk.replication.config.freshness import leftovers

STARTED = time.time()


def performance_figures(cases):
    return [f"perf_{case}_m{j + 1}" for case in cases for j in range(len(cases[case]["m"]))]


def measured_cells():
    return [cell for cell in built_cells() if archive_of(SOURCES.cells[cell])[0] != "standin"]


def paper_figures():
    return [
        *CAPTIONS.without_wildcards,
        *performance_figures(CASES),
        *(f"timing_{track}" for track in TRACKS),
        *(f"survey_{cell}" for cell in surveyed_cells()),
        *(f"outage_{cell}" for cell in measured_cells()),
    ]


def covariance_tables(cases=CASES):
    return [f"cov_{case}_{track}" for case in cases for track in TRACKS]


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
def paper_outputs():
    others = [
        "performance",
        "diagnostics",
        "timing",
        "claims",
        "causes",
        "theory",
        "printed_fitted",
        "printed_checked",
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


def default_outputs(wildcards):
    """The paper's outputs. Once they are known, so is what an earlier config left behind."""
    outputs = paper_outputs()
    if workflow.is_main_process and workflow.executor_plugin is not None:
        # At exit, because Snakemake calls no handler when there is nothing to be done.
        atexit.unregister(name_leftovers)
        atexit.register(name_leftovers, [file.absolute() for file in find_leftovers()])
    return outputs


def find_leftovers():
    on_request = [
        *expand("{name}.pdf", name=performance_figures(ALL_CASES)),
        *expand("{name}.{kind}", name=covariance_tables(ALL_CASES), kind=["csv", "tex"]),
    ]
    cells = SETTINGS["cells"].values()
    inputs = [cell[key] for cell in cells for key in ("source", "printed") if key in cell]
    targets = [*paper_outputs(), *extension_outputs(), *on_request]
    return leftovers(ROOT, targets=targets, inputs=inputs)


def name_leftovers(files):
    """After --directory, Snakemake is back in the user's folder, and the paths start from there."""
    if files:
        command = shlex.join(["rm", *map(os.path.relpath, files)])
        print(
            f"\nThis config no longer makes these results. To remove them: {command}",
            file=sys.stderr,
        )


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
