# The search for the sample behind a printed table, and the survey of other antennas and subcarriers.
#
# In:  a cell's source, and its `printed` table or config/published.csv
# Out: tables/search_<cell>.csv, the samples of recovered_<cell> and complete_<cell>,
#      tables/survey_<cell>.csv and correlation_<cell>.csv, figures/survey_<cell>.pdf


rule extract_for_search:
    """Read the snapshots that the searches need. It follows `extract`, so none is fetched twice."""
    input:
        search_files,
        **code("extract"),
        earlier="<derived>/mamimo/manifest.json",
    output:
        snapshots="<derived>/search/samples.npz",
        manifest="<derived>/search/manifest.json",
    log:
        "<logs>/extract/search.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(
            local=SOURCES.local_copy,
            wanted=search_wanted,
            download={"folder": str(DOWNLOAD), **SETTINGS["download"]},
        ),
    message:
        "Reading snapshots for the search"
    shell:
        STEP


checkpoint search:
    """Look for the sample that gives a printed table."""
    input:
        **code("search"),
        source=search_source,
    output:
        candidates="<tables>/search_{cell}.csv",
        outcome="<derived>/cells/{cell}/search.json",
    log:
        "<logs>/search/{cell}.log",
    priority: 2
    conda:
        ENVIRONMENT
    params:
        **arguments(
            cell=lambda w: SOURCES.cells[w.cell],
            table=printed_table,
            space=SETTINGS["search"],
            lacks_link=lambda w: SEARCHES.lacks_link(w.cell, totals_for(w.cell)),
        ),
    message:
        "Searching for the sample of {wildcards.cell}"
    shell:
        STEP


rule recover:
    """The confirmed sample, or the same with no position left out."""
    input:
        **code("recover"),
        outcome=confirmed_outcome,
    output:
        out="<derived>/cells/{cell}/{table}.npz",
    log:
        "<logs>/recover/{table}_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(),
    message:
        "Storing the {wildcards.table} sample of {wildcards.cell}"
    shell:
        STEP


rule survey:
    """Fit and test random antenna pairs and subcarriers at a cell's positions."""
    input:
        **code("survey"),
        source=cell_source,
    output:
        surveyed="<tables>/survey_{cell}.csv",
        correlated="<tables>/correlation_{cell}.csv",
    log:
        "<logs>/survey/{cell}.log",
    conda:
        ENVIRONMENT
    params:
        **arguments(
            cell=lambda w: SOURCES.cells[w.cell], seed=SETTINGS["seed"], **SETTINGS["survey"]
        ),
    message:
        "Surveying {wildcards.cell}"
    shell:
        STEP


rule survey_figure:
    """The spread of the estimates and p-values, and the correlations."""
    input:
        **code("plot_survey"),
        surveyed=rules.survey.output.surveyed,
        correlated=rules.survey.output.correlated,
    output:
        out=figure(
            "survey_{cell}",
            caption=(
                "the MLE and its tests for other antennas and subcarriers at the same positions,"
                " and the correlation of power over those positions. Stars mark a printed table’s"
                " values."
            ),
        ),
    log:
        "<logs>/figures/survey_{cell}.log",
    localrule: True
    conda:
        ENVIRONMENT
    params:
        **arguments(table=lambda w: printed_table(w) if w.cell in SEARCHES.cells else None),
    message:
        "Drawing survey_{wildcards.cell}"
    shell:
        STEP
