# The experiments behind the findings, each with a control that removes the cause.
#
# In:  the config's replications and seed, and the shards of Case 3
# Out: tables/causes.csv, figures/cfe_pole.pdf


rule experiment:
    """One experiment on samples of its own."""
    input:
        sentinels,
    output:
        "<derived>/causes/{experiment}.csv",
    log:
        "<logs>/causes/{experiment}.log",
    wildcard_constraints:
        experiment=one_of(EXPERIMENTS),
    priority: 1
    conda:
        ENVIRONMENT
    params:
        run=settings("replications", "seed", "sampler"),
        code=checksum("experiment.py"),
    message:
        "Running the experiment {wildcards.experiment}"
    script:
        "../scripts/experiment.py"


rule unbounded:
    """A case's covariances when no estimate is held to the bound on m1."""
    input:
        shards=lambda w: shards(w.case, COVARIANCE_N),
    output:
        "<derived>/causes/unbounded_{case}.csv",
    log:
        "<logs>/causes/unbounded_{case}.log",
    priority: 1
    conda:
        ENVIRONMENT
    params:
        design=lambda w: design(w.case, COVARIANCE_N),
        replications=SETTINGS["replications"],
        code=checksum("unbounded.py"),
    message:
        "Fitting {wildcards.case} without the bound"
    script:
        "../scripts/unbounded.py"


rule causes:
    """Collect the experiments."""
    input:
        experiments(),
    output:
        "<tables>/causes.csv",
    log:
        "<logs>/causes.log",
    priority: 1
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=checksum("causes.py"),
    message:
        "Collecting the experiments"
    script:
        "../scripts/causes.py"


rule pole_figure:
    """The CFE's accuracy and tests, near its pole and far from it."""
    input:
        rules.causes.output,
    output:
        figure(
            "cfe_pole",
            caption=(
                "The CFE and AEE_CFE as the unit of simulated data changes. The vertical band marks"
                " the mean branch power of 1 that equation (19) sets. (a) RMSE relative to the MLE"
                " at the paper’s line-of-sight fit, with n = 50. These samples are not normalised,"
                " so their mean power varies, and the CFE’s curve leaves the panel near its pole."
                " (b) True models that the CFE’s and the MLE’s tests reject at the 5% level. (c)"
                " Samples with a power correlation of 0.6 that the tests of AEE_CFE and the MLE"
                " reject. In (b) and (c) each sample is normalised to the power shown, and the"
                " horizontal band is the MLE’s error bar."
                f" {BARS}"
            ),
            category="Verdict",
        ),
    log:
        "<logs>/figures/cfe_pole.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        code=checksum("plot_pole.py"),
    message:
        "Drawing cfe_pole"
    script:
        "../scripts/plot_pole.py"
