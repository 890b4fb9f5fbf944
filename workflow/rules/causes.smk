# The experiments behind the findings, each with a control that removes the cause.
#
# In:  the config's replications and seed, and the shards of Case 3
# Out: tables/causes.csv, figures/cfe_pole.pdf


rule experiment:
    """One experiment on samples of its own."""
    input:
        **code("experiment"),
    output:
        out="<derived>/causes/{experiment}.csv",
    log:
        "<logs>/causes/{experiment}.log",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    priority: 1
    conda:
        ENVIRONMENT
    params:
        **arguments(**{key: SETTINGS[key] for key in ("replications", "seed", "sampler")}),
    message:
        "Running the experiment {wildcards.experiment}"
    shell:
        STEP


rule unbounded:
    """A case's covariances when no estimate is held to the bound on m1."""
    input:
        **code("unbounded"),
        shards=lambda w: shards(w.case, COVARIANCE_N),
    output:
        out="<derived>/causes/unbounded_{case}.csv",
    log:
        "<logs>/causes/unbounded_{case}.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        **arguments(
            design=lambda w: design(w.case, COVARIANCE_N), replications=SETTINGS["replications"]
        ),
    message:
        "Fitting {wildcards.case} without the bound"
    shell:
        STEP


rule causes:
    """Collect the experiments."""
    input:
        **code("causes"),
        experiments=experiments(),
    output:
        out="<tables>/causes.csv",
    log:
        "<logs>/causes.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Collecting the experiments"
    shell:
        STEP


rule pole_figure:
    """The CFE's accuracy and tests, near its pole and far from it."""
    input:
        **code("plot_pole"),
        experiments=rules.causes.output,
    output:
        out=[
            report("<figures>/cfe_pole.pdf", caption="../captions/pole.rst", category="Verdict"),
            "<web>/cfe_pole.svg",
        ],
    log:
        "<logs>/figures/cfe_pole.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Drawing cfe_pole"
    shell:
        STEP
