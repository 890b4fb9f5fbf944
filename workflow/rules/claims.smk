# The comparison with the paper, and the report.
#
# In:  config/published.csv, and every table and figure of the run
# Out: tables/claims.csv, theory.csv and printed_*.csv, figures/differences.pdf, report/


rule theory:
    """Compare each of the paper's formulas with first principles."""
    input:
        **code("theory"),
    output:
        out="<tables>/theory.csv",
    log:
        "<logs>/theory.log",
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Checking the paper's formulas"
    shell:
        STEP


rule printed_fit:
    """Infer the n and the Omega that the paper's real-data tables leave out."""
    input:
        **code("printed_fit"),
        published=ancient(PUBLISHED),
    output:
        out="<tables>/printed_fitted.csv",
    log:
        "<logs>/printed_fit.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        **arguments(
            resamples=SETTINGS["bootstrap"],
            seed=SETTINGS["seed"],
        ),
    message:
        "Inferring n and Omega from the printed tables"
    shell:
        STEP


rule printed_check:
    """Recompute the printed AEE estimates and p-values from other printed cells."""
    input:
        **code("printed_check"),
        published=ancient(PUBLISHED),
        fitted=rules.printed_fit.output,
    output:
        out="<tables>/printed_checked.csv",
    log:
        "<logs>/printed_check.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        **arguments(
            resamples=SETTINGS["bootstrap"],
            seed=SETTINGS["seed"],
        ),
    message:
        "Recomputing the printed real-data cells"
    shell:
        STEP


rule claims:
    """A verdict on each published cell and statement."""
    input:
        **code("claims"),
        published=ancient(PUBLISHED),
        metrics=metrics(CASES),
        covariances=expand("<tables>/{name}.csv", name=covariance_tables()),
        timing=rules.timing.output,
        recomputed=rules.printed_check.output,
        experiments=rules.causes.output,
        theory=rules.theory.output,
        outcomes=lambda w: expand(rules.search.output.outcome, cell=searched_cells()),
        recovered=lambda w: expand("<tables>/recovered_{cell}.csv", cell=recovered_cells()),
        surveys=lambda w: expand(rules.survey.output.surveyed, cell=surveyed_cells()),
        correlations=lambda w: expand(rules.survey.output.correlated, cell=surveyed_cells()),
    output:
        claims=report("<tables>/claims.csv", caption="../captions/claims.rst", category="Verdict"),
        tolerance="<derived>/tolerance.json",
    log:
        "<logs>/claims.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(
            config={
                key: SETTINGS[key]
                for key in ("replications", "sample_sizes", "bootstrap", "cases", "timing")
            }
        ),
    message:
        "Judging the claims"
    shell:
        STEP


rule differences_figure:
    """Standardised differences from the paper."""
    input:
        **code("plot_differences"),
        claims=rules.claims.output.claims,
        tolerance=rules.claims.output.tolerance,
    output:
        out=figure(
            "differences",
            caption=(
                "Differences from the paper, in standard errors of the difference between two"
                " runs. The shading is the Monte Carlo part of the tolerance. The p-values take the"
                " printed statistics for square roots."
            ),
            category="Verdict",
        ),
    log:
        "<logs>/figures/differences.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Drawing differences"
    shell:
        STEP


rule report:
    """The HTML report, the article and the closing lines."""
    input:
        lambda w: paper_outputs(),
        **code("report"),
        tables=lambda w: expand("<web>/{name}.html", name=paper_tables()),
        figures=lambda w: expand("<web>/{name}.svg", name=paper_figures()),
        claims=rules.claims.output.claims,
        tolerance=rules.claims.output.tolerance,
        fitted=rules.printed_fit.output,
        diagnostics=rules.performance.output.diagnostics,
        templates=templates("index.html", "replication.tex", "page.html", "table.tex", "table.html"),
        timing=rules.timing.output,
    output:
        html=report("<report>/index.html", caption="../captions/report.rst", category="Verdict"),
        tex="<report>/replication.tex",
        closing="<derived>/closing.txt",
    log:
        "<logs>/report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(
            config=SETTINGS,
            captions=lambda w: captions_of(paper_figures()),
            dataset_read=lambda w: bool(scenarios_found()),
            unavailable=lambda w: SOURCES.unavailable(scenarios_found()),
            advice=lambda w: SOURCES.advice,
        ),
    message:
        "Writing the report"
    shell:
        STEP


rule report_pdf:
    """Compile the LaTeX document."""
    input:
        **code("compile_latex"),
        tex=latex_source,
    output:
        out="<report>/replication.pdf",
    log:
        "<logs>/report_pdf.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Compiling the LaTeX document"
    shell:
        STEP
