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
        out=figure(
            "perf_{case}_m{j}",
            caption=(
                "absolute bias, RMSE, and RMSE relative to the MLE from the same start, for m{j}."
                " The MME track is above and the CFE track below."
            ),
        ),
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
        out=figure(
            "timing_{track}",
            caption=(
                "Mean CPU time of one estimate from the raw sample, {track} track,"
                f" over {TIMED_SAMPLES}. The MLE is"
                " found in three ways: by the general optimiser L-BFGS-B, which reads the raw"
                " sample at every iteration; by the same optimiser on the sample’s summaries; and"
                " by damped Newton steps on those summaries."
                f" {BARS}"
            ),
        ),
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
