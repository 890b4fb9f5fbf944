# Where each cell's measurements come from, and which cells can be built.

import json

from mnk.replication.config.cells import archive_of
from mnk.replication.config.sources import USUAL_COPY, Sources

DOWNLOAD = ROOT / "data/raw/download"
STANDIN = str(DERIVED / "standin/synthetic.zip")
SOURCES = Sources(SETTINGS, DOWNLOAD)

if SOURCES.has_dataset and not SOURCES.local_copy and SETTINGS["mamimo"] != USUAL_COPY:
    logger.warning(f"There is nothing at {SETTINGS['mamimo']}; using the download instead.")


wildcard_constraints:
    cell=one_of(SOURCES.cells),
    archive="mamimo|standin",
    table="detail|recovered|complete",


def archive_files(wildcards):
    if wildcards.archive == "standin":
        return STANDIN
    with refusing():
        return ancient(SOURCES.dataset_files(SOURCES.wanted("mamimo")))


def cell_source(wildcards):
    with refusing():
        SOURCES.check(wildcards.cell)
    cell = SOURCES.cells[wildcards.cell]
    archive, _ = archive_of(cell)
    return f"<derived>/{archive}/samples.npz" if archive else ancient(cell["source"])


def table_sample(wildcards):
    name = "sample" if wildcards.table == "detail" else wildcards.table
    return f"<derived>/cells/{wildcards.cell}/{name}.npz"


def scenarios_found():
    """The number of positions in each."""
    if not (SOURCES.has_dataset and SOURCES.wanted("mamimo")):
        return {}
    manifest = checkpoints.extract.get(archive="mamimo").output.manifest
    return json.loads(Path(manifest).read_text())["positions"]


def built_cells():
    with refusing():
        # Check what can be checked now, before the checkpoint lets any job start.
        for name in SOURCES.buildable(SOURCES.listed_scenarios()):
            SOURCES.check(name)
            if name in SEARCHES.cells:
                SEARCHES.space(name, {})
    return SOURCES.buildable(scenarios_found())
