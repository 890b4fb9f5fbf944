# From measured channels to fits and bootstrap tests.
#
# In:  the config's cells, with the dataset or the array files that they name
# Out: tables/detail_<cell>.csv and .tex, and each cell's outage, sweep and diagnostic figure


rule standin:
    """A synthetic archive in the dataset's layout."""
    input:
        **code("standin"),
    output:
        out=STANDIN,
    log:
        "<logs>/standin.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(seed=SETTINGS["seed"]),
    message:
        "Writing the synthetic stand-in"
    shell:
        STEP


checkpoint extract:
    """Read the snapshots that any cell needs, downloading them if there is no local copy.

    The script reads MAMIMO_URL itself: as a parameter, the link would be stored and logged.
    """
    input:
        archive_files,
        **code("extract"),
    output:
        snapshots="<derived>/{archive}/samples.npz",
        manifest="<derived>/{archive}/manifest.json",
    log:
        "<logs>/extract/{archive}.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(
            local=lambda w: SOURCES.local_copy if w.archive == "mamimo" else STANDIN,
            wanted=lambda w: SOURCES.wanted(w.archive),
            download={"folder": str(DOWNLOAD), **SETTINGS["download"]},
        ),
    message:
        "Reading snapshots from the {wildcards.archive} archive"
    shell:
        STEP


rule subsample:
    """Choose a cell's positions and antennas."""
    input:
        **code("subsample"),
        source=cell_source,
    output:
        out="<derived>/cells/{cell}/channel.npz",
    log:
        "<logs>/subsample/{cell}.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(
            cell=lambda w: SOURCES.cells[w.cell],
        ),
    message:
        "Subsampling {wildcards.cell}"
    shell:
        STEP


rule normalise:
    """Take the cell's subcarrier, leave out zeros, normalise the powers and cumulate them."""
    input:
        **code("normalise"),
        channel=rules.subsample.output,
    output:
        out="<derived>/cells/{cell}/sample.npz",
    log:
        "<logs>/normalise/{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Normalising {wildcards.cell}"
    shell:
        STEP


rule fit_cell:
    """The six estimates of a cell."""
    input:
        **code("fit_cell"),
        sample=table_sample,
    output:
        out="<derived>/cells/{cell}/{table}_fits.csv",
    log:
        "<logs>/fit_cell/{table}_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Fitting {wildcards.cell}"
    shell:
        STEP


rule bootstrap:
    """Test each fit, and add the results to the fits."""
    input:
        **code("bootstrap"),
        sample=table_sample,
        fits=rules.fit_cell.output,
    output:
        out="<tables>/{table}_{cell}.csv",
    log:
        "<logs>/bootstrap/{table}_{cell}.log",
    conda:
        ENVIRONMENT
    params:
        **arguments(
            resamples=SETTINGS["bootstrap"],
            seed=SETTINGS["seed"],
        ),
    message:
        "Bootstrapping {wildcards.cell}"
    shell:
        STEP


rule detail_table:
    """One real-data table."""
    input:
        **code("table_detail"),
        detail=rules.bootstrap.output,
        sample=table_sample,
        templates=templates("table.tex", "table.html"),
    output:
        tex=report(
            "<tables>/{table}_{cell}.tex", caption="../captions/detail.rst", category="Tables"
        ),
        html="<web>/{table}_{cell}.html",
    log:
        "<logs>/tables/{table}_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(resamples=SETTINGS["bootstrap"]),
    message:
        "Typesetting {wildcards.table}_{wildcards.cell}"
    shell:
        STEP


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
        **arguments(
            resamples=SETTINGS["bootstrap"],
            seed=SETTINGS["seed"],
        ),
    message:
        "Sweeping the subcarriers of {wildcards.cell}"
    shell:
        STEP


rule sweep_figure:
    """A cell across its subcarriers."""
    input:
        **code("plot_sweep"),
        swept=rules.sweep.output.swept,
        rejected=rules.sweep.output.rejected,
    output:
        out=figure(
            "sweep_{cell}",
            caption=(
                "the MLE, its tests and the correlation between branch powers on every"
                " subcarrier. The model assumes no correlation."
            ),
        ),
    log:
        "<logs>/figures/sweep_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(cell=lambda w: SOURCES.cells[w.cell]),
    message:
        "Drawing sweep_{wildcards.cell}"
    shell:
        STEP


rule diagnostic_figure:
    """The MLE's fit to a cell's sample."""
    input:
        **code("plot_diagnostic"),
        sample=rules.normalise.output,
    output:
        out=figure(
            "diagnostic_{cell}",
            caption=(
                "the MLE’s fit. Under the model, the Q–Q points follow the line and the"
                " transformed points fill the square evenly."
            ),
        ),
    log:
        "<logs>/figures/diagnostic_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Drawing diagnostic_{wildcards.cell}"
    shell:
        STEP


rule outage:
    """How often a cell's summed power falls below a threshold."""
    input:
        **code("outage"),
        channel=rules.subsample.output,
    output:
        out="<tables>/outage_{cell}.csv",
    log:
        "<logs>/outage/{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Finding the outage of {wildcards.cell}"
    shell:
        STEP


rule outage_figure:
    """The observed outage of a cell, and both fits."""
    input:
        **code("plot_outage"),
        channel=rules.subsample.output,
    output:
        out=figure(
            "outage_{cell}",
            caption=(
                "how often the antennas’ summed power, before normalising, is below a threshold."
                " The α-μ law is fitted to that sum. The paper’s model takes the antennas for"
                " independent and of one scale."
            ),
        ),
    log:
        "<logs>/figures/outage_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Drawing outage_{wildcards.cell}"
    shell:
        STEP


include: "search.smk"
