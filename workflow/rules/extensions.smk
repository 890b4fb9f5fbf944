# The studies beyond the paper.


rule unit_sweep:
    """Refit one case's replicates in other units."""
    input:
        **code("unit_sweep"),
        shards=lambda w: shards(EXTENSIONS["unit_case"], EXTENSIONS["unit_sample_size"]),
    output:
        "<tables>/ext_unit.csv",
    log:
        "<logs>/unit_sweep.log",
    conda:
        ENVIRONMENT
    params:
        design=as_json(design(EXTENSIONS["unit_case"], EXTENSIONS["unit_sample_size"])),
        replications=SETTINGS["replications"],
        powers=as_json(EXTENSIONS["branch_powers"]),
    message:
        "Sweeping the unit of the data"
    shell:
        "step {input.script:q} --shards {input.shards:q} --design {params.design:q} "
        "--replications {params.replications:q} --powers {params.powers:q} --out {output:q} "
        "2>{log:q}"


rule bootstrap_coverage:
    """Coverage of the MLE's bootstrap interval."""
    input:
        **code("bootstrap_coverage"),
        shards=lambda w: shards(w.case, w.n),
    output:
        "<derived>/coverage/{case}_n{n}.csv",
    log:
        "<logs>/coverage/{case}_n{n}.log",
    conda:
        ENVIRONMENT
    params:
        design=as_json(lambda w: design(w.case, w.n)),
        trials=min(EXTENSIONS["trials"], SETTINGS["replications"]),
        resamples=EXTENSIONS["resamples"],
    message:
        "Bootstrap coverage of {wildcards.case}, n = {wildcards.n}"
    shell:
        "step {input.script:q} --shards {input.shards:q} --design {params.design:q} "
        "--trials {params.trials:q} --resamples {params.resamples:q} --out {output:q} 2>{log:q}"


rule rejections:
    """How often the tests reject a true model or an alternative."""
    input:
        **code("rejections"),
    output:
        "<derived>/rejections/{scenario}_n{n}.csv",
    log:
        "<logs>/rejections/{scenario}_n{n}.log",
    conda:
        ENVIRONMENT
    params:
        scenario=as_json(lambda w: scenario(w.scenario)),
        trials=lambda w: EXTENSIONS["trials" if w.scenario in ALL_CASES else "power_trials"],
        resamples=EXTENSIONS["resamples"],
        seed=SETTINGS["seed"],
    message:
        "Testing {wildcards.scenario}, n = {wildcards.n}"
    shell:
        "step {input.script:q} --name {wildcards.scenario:q} --scenario {params.scenario:q} "
        "--n {wildcards.n:q} --trials {params.trials:q} --resamples {params.resamples:q} "
        "--seed {params.seed:q} --out {output:q} 2>{log:q}"


rule extension_tables:
    """Collect accuracy, coverage, size and power."""
    input:
        **code("extension_tables"),
        metrics=metrics(ALL_CASES, "extended", EXTENSIONS["sample_sizes"]),
        intervals=expand(
            "<derived>/coverage/{case}_n{n}.csv",
            case=ALL_CASES,
            n=sorted(EXTENSIONS["coverage_sample_sizes"]),
        ),
        true_models=expand(
            "<derived>/rejections/{name}_n{n}.csv",
            name=ALL_CASES,
            n=EXTENSIONS["size_sample_sizes"],
        ),
        alternatives=expand(
            "<derived>/rejections/{name}_n{n}.csv",
            name=EXTENSIONS["alternatives"],
            n=EXTENSIONS["power_sample_sizes"],
        ),
    output:
        accuracy="<tables>/ext_accuracy.csv",
        coverage="<tables>/ext_coverage.csv",
        tests="<tables>/ext_tests.csv",
    log:
        "<logs>/extension_tables.log",
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Collecting the extensions"
    shell:
        "step {input.script:q} --metrics {input.metrics:q} --intervals {input.intervals:q} "
        "--true_models {input.true_models:q} --alternatives {input.alternatives:q} --accuracy {output.accuracy:q} "
        "--coverage {output.coverage:q} --tests {output.tests:q} 2>{log:q}"


rule accuracy_figure:
    """Bias and RMSE of all estimators in one case."""
    input:
        **code("plot_extension"),
        tables=lambda w: metrics([w.case], "extended", EXTENSIONS["sample_sizes"]),
    output:
        "<figures>/ext_accuracy_{case}.pdf",
        "<web>/ext_accuracy_{case}.svg",
    log:
        "<logs>/figures/ext_accuracy_{case}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        study="accuracy",
    message:
        "Drawing ext_accuracy_{wildcards.case}"
    shell:
        "step {input.script:q} --tables {input.tables:q} --study {params.study:q} "
        "--out {output:q} 2>{log:q}"


rule extension_figure:
    """The figure of the unit sweep, the coverage or the tests."""
    input:
        **code("plot_extension"),
        tables="<tables>/ext_{study}.csv",
    output:
        "<figures>/ext_{study}.pdf",
        "<web>/ext_{study}.svg",
    log:
        "<logs>/figures/ext_{study}.log",
    wildcard_constraints:
        study="unit|coverage|tests",
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Drawing ext_{wildcards.study}"
    shell:
        "step {input.script:q} --tables {input.tables:q} --study {wildcards.study:q} "
        "--out {output:q} 2>{log:q}"


rule sweep:
    """Fit and test a cell on each of its subcarriers."""
    input:
        **code("sweep"),
        channel=rules.subsample.output,
    output:
        swept="<tables>/sweep_{cell}.csv",
        rejected="<tables>/rejected_{cell}.csv",
    log:
        "<logs>/sweep/{cell}.log",
    conda:
        ENVIRONMENT
    params:
        resamples=SETTINGS["bootstrap"],
        seed=SETTINGS["seed"],
    message:
        "Sweeping the subcarriers of {wildcards.cell}"
    shell:
        "step {input.script:q} --channel {input.channel:q} --resamples {params.resamples:q} "
        "--seed {params.seed:q} --swept {output.swept:q} --rejected {output.rejected:q} "
        "2>{log:q}"


rule sweep_figure:
    """A cell across its subcarriers."""
    input:
        **code("plot_sweep"),
        swept=rules.sweep.output.swept,
        rejected=rules.sweep.output.rejected,
    output:
        "<figures>/sweep_{cell}.pdf",
        "<web>/sweep_{cell}.svg",
    log:
        "<logs>/figures/sweep_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        cell=as_json(lambda w: SOURCES.cells[w.cell]),
    message:
        "Drawing sweep_{wildcards.cell}"
    shell:
        "step {input.script:q} --swept {input.swept:q} --rejected {input.rejected:q} "
        "--cell {params.cell:q} --out {output:q} 2>{log:q}"


rule diagnostic_figure:
    """The MLE's fit to a cell's sample."""
    input:
        **code("plot_diagnostic"),
        sample=rules.normalise.output,
    output:
        "<figures>/diagnostic_{cell}.pdf",
        "<web>/diagnostic_{cell}.svg",
    log:
        "<logs>/figures/diagnostic_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Drawing diagnostic_{wildcards.cell}"
    shell:
        "step {input.script:q} --sample {input.sample:q} --out {output:q} 2>{log:q}"


rule extensions_report:
    """One page with every figure of the extensions."""
    input:
        lambda w: extension_outputs(),
        **code("extensions_report"),
        figures=lambda w: expand("<web>/{name}.svg", name=extension_figures()),
        templates=templates("extensions.html", "page.html"),
    output:
        "<report>/extensions.html",
    log:
        "<logs>/extensions_report.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        replications=SETTINGS["replications"],
    message:
        "Writing the extensions page"
    shell:
        "step {input.script:q} --figures {input.figures:q} --templates {input.templates:q} "
        "--replications {params.replications:q} --out {output:q} 2>{log:q}"
