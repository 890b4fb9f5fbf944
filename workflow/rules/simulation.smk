# The Monte Carlo study: shards, fits, metrics, and the timing experiment.


rule simulate:
    """Draw a range of replicates and keep only their summaries."""
    input:
        **code("simulate"),
    output:
        "<derived>/shards/{case}/n{n}/{start}-{stop}.npz",
    log:
        "<logs>/simulate/{case}_n{n}_{start}-{stop}.log",
    conda:
        ENVIRONMENT
    params:
        design=as_json(lambda w: design(w.case, w.n)),
    message:
        "Simulating {wildcards.case}, n = {wildcards.n}, replicates {wildcards.start}-{wildcards.stop}"
    shell:
        "step {input.script:q} --design {params.design:q} --start {wildcards.start:q} "
        "--stop {wildcards.stop:q} --out {output:q} 2>{log:q}"


rule fit:
    """Apply a family of estimators to every replicate."""
    input:
        **code("fit"),
        shards=lambda w: shards(w.case, w.n),
    output:
        "<derived>/fits/{case}/n{n}/{family}.npz",
    log:
        "<logs>/fit/{case}_n{n}_{family}.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        design=as_json(lambda w: design(w.case, w.n)),
        replications=SETTINGS["replications"],
    message:
        "Fitting {wildcards.case}, n = {wildcards.n}"
    shell:
        "step {input.script:q} --shards {input.shards:q} --design {params.design:q} "
        "--replications {params.replications:q} --family {wildcards.family:q} --out {output:q} "
        "2>{log:q}"


rule metrics:
    """Bias, RMSE, covariances and counts, with Monte Carlo errors."""
    input:
        **code("metrics"),
        fits=rules.fit.output,
    output:
        "<derived>/metrics/{case}/n{n}/{family}.csv",
    log:
        "<logs>/metrics/{case}_n{n}_{family}.log",
    priority: 1
    conda:
        ENVIRONMENT
    message:
        "Measuring {wildcards.case}, n = {wildcards.n}"
    shell:
        "step {input.script:q} --fits {input.fits:q} --family {wildcards.family:q} "
        "--out {output:q} 2>{log:q}"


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
    message:
        "Collecting the metrics"
    shell:
        "step {input.script:q} --metrics {input.metrics:q} --performance {output.performance:q} "
        "--diagnostics {output.diagnostics:q} 2>{log:q}"


rule covariance:
    """Limiting covariances beside the simulated ones at the largest n."""
    input:
        **code("covariance"),
        metrics=lambda w: metrics([w.case], sizes=[LARGEST_N]),
    output:
        "<tables>/cov_{case}_{track}.csv",
    log:
        "<logs>/covariance/{case}_{track}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        design=as_json(lambda w: design(w.case, LARGEST_N)),
    message:
        "Covariances of {wildcards.case}, {wildcards.track} track"
    shell:
        "step {input.script:q} --metrics {input.metrics:q} --design {params.design:q} "
        "--track {wildcards.track:q} --out {output:q} 2>{log:q}"


rule timing:
    """CPU time of each estimator, with no other job beside it."""
    input:
        **code("timing"),
    output:
        "<tables>/timing.csv",
    log:
        "<logs>/timing.log",
    priority: 3
    conda:
        ENVIRONMENT
    threads: 4096  # Snakemake lowers this to all the cores there are
    params:
        design=as_json(design(SETTINGS["timing"]["case"], 0)),
        timing=as_json(SETTINGS["timing"]),
    message:
        "Timing the estimators"
    shell:
        "step {input.script:q} --design {params.design:q} --timing {params.timing:q} "
        "--out {output:q} 2>{log:q}"
