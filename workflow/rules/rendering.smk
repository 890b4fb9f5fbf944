# The simulation's figures and tables. Each also has a form for the HTML report.
#
# In:  the simulation's metrics, covariances and times
# Out: figures/perf_*.pdf and timing_*.pdf, tables/sim_cases.tex and cov_*.tex


rule performance_figure:
    """AB, RMSE and RRMSE of one shape in one case."""
    input:
        **code("plot_performance"),
        metrics=figure_metrics,
    output:
        out=[
            report(
                "<figures>/perf_{case}_m{j}.pdf",
                caption="../captions/performance.rst",
                category="Figures",
            ),
            "<web>/perf_{case}_m{j}.svg",
        ],
    log:
        "<logs>/figures/perf_{case}_m{j}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Drawing perf_{wildcards.case}_m{wildcards.j}"
    shell:
        STEP


rule timing_figure:
    """CPU times on one track."""
    input:
        **code("plot_timing"),
        timing=rules.timing.output,
    output:
        out=[
            report(
                "<figures>/timing_{track}.pdf",
                caption="../captions/timing.rst",
                category="Figures",
            ),
            "<web>/timing_{track}.svg",
        ],
    log:
        "<logs>/figures/timing_{track}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Drawing timing_{wildcards.track}"
    shell:
        STEP


rule cases_table:
    """The table of cases."""
    input:
        **code("table_cases"),
        templates=templates("table.tex", "table.html"),
    output:
        tex=report("<tables>/sim_cases.tex", caption="../captions/cases.rst", category="Tables"),
        html="<web>/sim_cases.html",
    log:
        "<logs>/tables/sim_cases.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(cases=CASES),
    message:
        "Typesetting sim_cases"
    shell:
        STEP


rule covariance_table:
    """One covariance table."""
    input:
        **code("table_covariance"),
        entries=rules.covariance.output,
        templates=templates("table.tex", "table.html"),
    output:
        tex=report(
            "<tables>/cov_{case}_{track}.tex",
            caption="../captions/covariance.rst",
            category="Tables",
        ),
        html="<web>/cov_{case}_{track}.html",
    log:
        "<logs>/tables/cov_{case}_{track}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(
            n=LARGEST_N,
            replications=SETTINGS["replications"],
        ),
    message:
        "Typesetting cov_{wildcards.case}_{wildcards.track}"
    shell:
        STEP
