# The paper's figures and tables. Each also has a form for the HTML report.


rule performance_figure:
    """AB, RMSE and RRMSE of one shape in one case."""
    input:
        **code("plot_performance"),
        metrics=figure_metrics,
    output:
        report(
            "<figures>/perf_{case}_m{j}.pdf",
            caption="../captions/performance.rst",
            category="Figures",
        ),
        "<web>/perf_{case}_m{j}.svg",
    log:
        "<logs>/figures/perf_{case}_m{j}.log",
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Drawing perf_{wildcards.case}_m{wildcards.j}"
    shell:
        "step {input.script:q} --metrics {input.metrics:q} --j {wildcards.j:q} --out {output:q} "
        "2>{log:q}"


rule timing_figure:
    """CPU times on one track."""
    input:
        **code("plot_timing"),
        timing=rules.timing.output,
    output:
        report("<figures>/timing_{track}.pdf", caption="../captions/timing.rst", category="Figures"),
        "<web>/timing_{track}.svg",
    log:
        "<logs>/figures/timing_{track}.log",
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Drawing timing_{wildcards.track}"
    shell:
        "step {input.script:q} --timing {input.timing:q} --track {wildcards.track:q} "
        "--out {output:q} 2>{log:q}"


rule cases_table:
    """The table of cases."""
    input:
        **code("table_cases"),
        templates=templates("table.tex", "table.html"),
    output:
        report("<tables>/sim_cases.tex", caption="../captions/cases.rst", category="Tables"),
        "<web>/sim_cases.html",
    log:
        "<logs>/tables/sim_cases.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        cases=as_json(CASES),
    message:
        "Typesetting sim_cases"
    shell:
        "step {input.script:q} --templates {input.templates:q} --cases {params.cases:q} "
        "--out {output:q} 2>{log:q}"


rule covariance_table:
    """One covariance table."""
    input:
        **code("table_covariance"),
        cells=rules.covariance.output,
        templates=templates("table.tex", "table.html"),
    output:
        report(
            "<tables>/cov_{case}_{track}.tex",
            caption="../captions/covariance.rst",
            category="Tables",
        ),
        "<web>/cov_{case}_{track}.html",
    log:
        "<logs>/tables/cov_{case}_{track}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        n=LARGEST_N,
        replications=SETTINGS["replications"],
    message:
        "Typesetting cov_{wildcards.case}_{wildcards.track}"
    shell:
        "step {input.script:q} --cells {input.cells:q} --templates {input.templates:q} "
        "--case {wildcards.case:q} --n {params.n:q} --replications {params.replications:q} "
        "--out {output:q} 2>{log:q}"


rule detail_table:
    """One real-data table."""
    input:
        **code("table_detail"),
        detail=rules.bootstrap.output,
        sample=rules.normalise.output,
        templates=templates("table.tex", "table.html"),
    output:
        report("<tables>/detail_{cell}.tex", caption="../captions/detail.rst", category="Tables"),
        "<web>/detail_{cell}.html",
    log:
        "<logs>/tables/detail_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        resamples=SETTINGS["bootstrap"],
    message:
        "Typesetting detail_{wildcards.cell}"
    shell:
        "step {input.script:q} --detail {input.detail:q} --sample {input.sample:q} "
        "--templates {input.templates:q} --resamples {params.resamples:q} --out {output:q} "
        "2>{log:q}"
