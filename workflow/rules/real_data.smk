"""From an archive or a channel array to fits and bootstrap tests."""


rule standin:
    """A synthetic archive in the dataset's layout."""
    input:
        **code("standin"),
    output:
        "<derived>/standin/synthetic.zip",
    log:
        "<logs>/standin.log",
    params:
        seed=SETTINGS["seed"],
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Writing the synthetic stand-in"
    shell:
        "step {input.script:q} --seed {params.seed:q} --out {output:q} 2>{log:q}"


checkpoint extract:
    """Read the samples that any cell needs, downloading them if there is no local copy.

    The script reads MAMIMO_URL itself: as a parameter, the link would be stored and logged.
    """
    input:
        files=archive_files,
        **code("extract"),
    output:
        samples="<derived>/{archive}/samples.npz",
        manifest="<derived>/{archive}/manifest.json",
    log:
        "<logs>/extract/{archive}.log",
    params:
        local=lambda w, input: SOURCES.local_copy if w.archive == "mamimo" else input.files,
        counts=as_json(lambda w: SOURCES.counts(w.archive)),
        download=as_json({"folder": str(DOWNLOAD), **SETTINGS["download"]}),
    localrule: True
    priority: 2
    conda:
        ENVIRONMENT
    message:
        "Reading samples from the {wildcards.archive} archive"
    shell:
        "step {input.script:q} --local={params.local:q} --counts {params.counts:q} "
        "--download {params.download:q} --samples {output.samples:q} "
        "--manifest {output.manifest:q} 2>{log:q}"


rule subsample:
    """Choose a cell's positions and antennas."""
    input:
        source=cell_source,
        **code("subsample"),
    output:
        "<derived>/cells/{cell}/channel.npz",
    log:
        "<logs>/subsample/{cell}.log",
    params:
        cell=as_json(lambda w: SOURCES.cells[w.cell]),
    localrule: True
    priority: 2
    conda:
        ENVIRONMENT
    message:
        "Subsampling {wildcards.cell}"
    shell:
        "step {input.script:q} --source {input.source:q} --cell {params.cell:q} "
        "--out {output:q} 2>{log:q}"


rule normalise:
    """Take the cell's subcarrier, leave out zeros, normalise the powers and cumulate them."""
    input:
        channel=rules.subsample.output,
        **code("normalise"),
    output:
        "<derived>/cells/{cell}/sample.npz",
    log:
        "<logs>/normalise/{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Normalising {wildcards.cell}"
    shell:
        "step {input.script:q} --channel {input.channel:q} --out {output:q} 2>{log:q}"


rule fit_cell:
    """The six estimates of a cell."""
    input:
        sample=rules.normalise.output,
        **code("fit_cell"),
    output:
        "<derived>/cells/{cell}/fits.csv",
    log:
        "<logs>/fit_cell/{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    message:
        "Fitting {wildcards.cell}"
    shell:
        "step {input.script:q} --sample {input.sample:q} --out {output:q} 2>{log:q}"


rule bootstrap:
    """Test each fit, and add the results to the fits."""
    input:
        sample=rules.normalise.output,
        fits=rules.fit_cell.output,
        **code("bootstrap"),
    output:
        "<tables>/detail_{cell}.csv",
    log:
        "<logs>/bootstrap/{cell}.log",
    params:
        resamples=SETTINGS["bootstrap"],
        seed=SETTINGS["seed"],
    conda:
        ENVIRONMENT
    message:
        "Bootstrapping {wildcards.cell}"
    shell:
        "step {input.script:q} --sample {input.sample:q} --fits {input.fits:q} "
        "--resamples {params.resamples:q} --seed {params.seed:q} --out {output:q} 2>{log:q}"
