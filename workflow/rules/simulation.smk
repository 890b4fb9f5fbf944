# The paper's Monte Carlo study and its timing experiment.
#
# In:  the config's cases, sample_sizes, replications and timing
# Out: tables/performance.csv, diagnostics.csv, timing.csv and cov_<case>_<track>.csv


rule simulate:
    """Draw a range of replicates and keep only their summaries."""
    input:
        **code("simulate"),
    output:
        out="<derived>/shards/{case}/n{n}/{start}-{stop}.npz",
    log:
        "<logs>/simulate/{case}_n{n}_{start}-{stop}.log",
    conda:
        ENVIRONMENT
    params:
        **arguments(design=lambda w: design(w.case, w.n)),
    message:
        "Simulating {wildcards.case}, n = {wildcards.n}, replicates {wildcards.start}-{wildcards.stop}"
    shell:
        STEP


rule fit:
    """Apply a family of estimators to every replicate."""
    input:
        **code("fit"),
        shards=lambda w: shards(w.case, w.n),
    output:
        out="<derived>/fits/{case}/n{n}/{family}.npz",
    log:
        "<logs>/fit/{case}_n{n}_{family}.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        **arguments(
            design=lambda w: design(w.case, w.n),
            replications=SETTINGS["replications"],
        ),
    message:
        "Fitting {wildcards.case}, n = {wildcards.n}"
    shell:
        STEP


rule metrics:
    """Bias, RMSE, covariances and counts, with Monte Carlo errors."""
    input:
        **code("metrics"),
        fits=rules.fit.output,
    output:
        out="<derived>/metrics/{case}/n{n}/{family}.csv",
    log:
        "<logs>/metrics/{case}_n{n}_{family}.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Measuring {wildcards.case}, n = {wildcards.n}"
    shell:
        STEP


rule performance:
    """Collect the paper's metrics, and the counts of projections and failures."""
    input:
        **code("performance"),
        metrics=metrics(CASES),
    output:
        performance="<tables>/performance.csv",
        diagnostics="<tables>/diagnostics.csv",
    log:
        "<logs>/performance.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Collecting the metrics"
    shell:
        STEP


rule covariance:
    """Limiting covariances beside the simulated ones at the largest n."""
    input:
        **code("covariance"),
        metrics=lambda w: metrics([w.case], sizes=[LARGEST_N]),
    output:
        out="<tables>/cov_{case}_{track}.csv",
    log:
        "<logs>/covariance/{case}_{track}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(design=lambda w: design(w.case, LARGEST_N)),
    message:
        "Covariances of {wildcards.case}, {wildcards.track} track"
    shell:
        STEP


rule timing:
    """CPU time of each estimator, with no other job beside it."""
    input:
        **code("timing"),
    output:
        out="<tables>/timing.csv",
    log:
        "<logs>/timing.log",
    priority: 3
    conda:
        ENVIRONMENT
    threads: all_local_cores
    params:
        **arguments(
            design=design(SETTINGS["timing"]["case"], 0),
            timing=SETTINGS["timing"],
        ),
    message:
        "Timing the estimators"
    shell:
        STEP
