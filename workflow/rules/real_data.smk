# From an archive or a channel array to fits and bootstrap tests.


rule standin:
    """A synthetic archive in the dataset's layout."""
    input:
        **code("standin"),
    output:
        "<derived>/standin/synthetic.zip",
    log:
        "<logs>/standin.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        seed=SETTINGS["seed"],
    message:
        "Writing the synthetic stand-in"
    shell:
        "step {input.script:q} --seed {params.seed:q} --out {output:q} 2>{log:q}"


checkpoint extract:
    """Read the samples that any cell needs, downloading them if there is no local copy.

    The script reads MAMIMO_URL itself: as a parameter, the link would be stored and logged.
    """
    input:
        **code("extract"),
        files=archive_files,
    output:
        samples="<derived>/{archive}/samples.npz",
        manifest="<derived>/{archive}/manifest.json",
    log:
        "<logs>/extract/{archive}.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        local=lambda w, input: SOURCES.local_copy if w.archive == "mamimo" else input.files,
        stamp=lambda w: stamp(SOURCES.dataset_files()) if w.archive == "mamimo" else "",
        counts=as_json(lambda w: SOURCES.counts(w.archive)),
        download=as_json({"folder": str(DOWNLOAD), **SETTINGS["download"]}),
    message:
        "Reading samples from the {wildcards.archive} archive"
    shell:
        "step {input.script:q} --local={params.local:q} --counts {params.counts:q} "
        "--download {params.download:q} --samples {output.samples:q} "
        "--manifest {output.manifest:q} 2>{log:q}"


rule subsample:
    """Choose a cell's positions and antennas."""
    input:
        **code("subsample"),
        source=cell_source,
    output:
        "<derived>/cells/{cell}/channel.npz",
    log:
        "<logs>/subsample/{cell}.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        cell=as_json(lambda w: SOURCES.cells[w.cell]),
        stamp=source_stamp,
    message:
        "Subsampling {wildcards.cell}"
    shell:
        "step {input.script:q} --source {input.source:q} --cell {params.cell:q} "
        "--out {output:q} 2>{log:q}"


rule normalise:
    """Take the cell's subcarrier, leave out zeros, normalise the powers and cumulate them."""
    input:
        **code("normalise"),
        channel=rules.subsample.output,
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
        **code("fit_cell"),
        sample=rules.normalise.output,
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
        **code("bootstrap"),
        sample=rules.normalise.output,
        fits=rules.fit_cell.output,
    output:
        "<tables>/detail_{cell}.csv",
    log:
        "<logs>/bootstrap/{cell}.log",
    conda:
        ENVIRONMENT
    params:
        resamples=SETTINGS["bootstrap"],
        seed=SETTINGS["seed"],
    message:
        "Bootstrapping {wildcards.cell}"
    shell:
        "step {input.script:q} --sample {input.sample:q} --fits {input.fits:q} "
        "--resamples {params.resamples:q} --seed {params.seed:q} --out {output:q} 2>{log:q}"
