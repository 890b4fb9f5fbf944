# The comparison with the paper, and the report.


rule printed_fit:
    """Infer the n and the Omega that the paper's real-data tables leave out."""
    input:
        **code("printed_fit"),
        published=str(PROJECT / "config/published.csv"),
    output:
        "<tables>/printed_fitted.csv",
    log:
        "<logs>/printed_fit.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        resamples=SETTINGS["bootstrap"],
        seed=SETTINGS["seed"],
    message:
        "Inferring n and Omega from the printed tables"
    shell:
        "step {input.script:q} --published {input.published:q} --resamples {params.resamples:q} "
        "--seed {params.seed:q} --out {output:q} 2>{log:q}"


rule printed_check:
    """Recompute the printed AEE estimates and p-values from other printed cells."""
    input:
        **code("printed_check"),
        published=str(PROJECT / "config/published.csv"),
        fitted=rules.printed_fit.output,
    output:
        "<tables>/printed_checked.csv",
    log:
        "<logs>/printed_check.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        resamples=SETTINGS["bootstrap"],
        seed=SETTINGS["seed"],
    message:
        "Recomputing the printed real-data cells"
    shell:
        "step {input.script:q} --published {input.published:q} --fitted {input.fitted:q} "
        "--resamples {params.resamples:q} --seed {params.seed:q} --out {output:q} 2>{log:q}"


rule claims:
    """A verdict on each published cell and statement."""
    input:
        **code("claims"),
        published=str(PROJECT / "config/published.csv"),
        metrics=metrics(CASES),
        covariances=expand("<tables>/{name}.csv", name=covariance_tables()),
        timing=rules.timing.output,
        recomputed=rules.printed_check.output,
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
        config=as_json(
            {key: SETTINGS[key] for key in ("replications", "bootstrap", "cases", "timing")}
        ),
    message:
        "Judging the claims"
    shell:
        "step {input.script:q} --published {input.published:q} --metrics {input.metrics:q} "
        "--covariances {input.covariances:q} --timing {input.timing:q} "
        "--recomputed {input.recomputed:q} --config {params.config:q} "
        "--claims {output.claims:q} --tolerance {output.tolerance:q} 2>{log:q}"


rule differences_figure:
    """Standardised differences from the paper."""
    input:
        **code("plot_differences"),
        claims=rules.claims.output.claims,
        tolerance=rules.claims.output.tolerance,
    output:
        report(
            "<figures>/differences.pdf", caption="../captions/differences.rst", category="Verdict"
        ),
        "<web>/differences.svg",
    log:
        "<logs>/figures/differences.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Drawing differences"
    shell:
        "step {input.script:q} --claims {input.claims:q} --tolerance {input.tolerance:q} "
        "--out {output:q} 2>{log:q}"


rule report:
    """The HTML report, the LaTeX document and the closing lines."""
    input:
        lambda w: paper_outputs(),
        **code("report"),
        tables=lambda w: expand("<web>/{name}.html", name=paper_tables()),
        figures=expand("<web>/{name}.svg", name=paper_figures()),
        claims=rules.claims.output.claims,
        tolerance=rules.claims.output.tolerance,
        fitted=rules.printed_fit.output,
        diagnostics=rules.performance.output.diagnostics,
        templates=templates("index.html", "replication.tex", "page.html"),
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
        config=as_json(SETTINGS),
        unavailable=as_json(lambda w: SOURCES.unavailable(scenarios_found())),
        advice=lambda w: SOURCES.advice,
    message:
        "Writing the report"
    shell:
        "step {input.script:q} --claims {input.claims:q} --tolerance {input.tolerance:q} "
        "--fitted {input.fitted:q} --diagnostics {input.diagnostics:q} "
        "--figures {input.figures:q} --tables {input.tables:q} --templates {input.templates:q} "
        "--config {params.config:q} --unavailable {params.unavailable:q} "
        "--advice {params.advice:q} --html {output.html:q} --tex {output.tex:q} "
        "--closing {output.closing:q} 2>{log:q}"


rule report_pdf:
    """Compile the LaTeX document."""
    input:
        **code("compile_latex"),
        tex=latex_source,
    output:
        "<report>/replication.pdf",
    log:
        "<logs>/report_pdf.log",
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Compiling the LaTeX document"
    shell:
        "step {input.script:q} --tex {input.tex:q} --out {output:q} 2>{log:q}"
