# Where each cell's measurements come from, and which cells can be built and searched for.

from mnk.files.plain import read_json
from mnk.replication.config.cells import archive_of
from mnk.replication.config.sources import USUAL_COPY, Sources, link
from mnk.replication.paper import is_its_cell

DOWNLOAD = ROOT / "data/raw/download"
PUBLISHED = str(PROJECT / "config/published.csv")
SOURCES = Sources(SETTINGS, DOWNLOAD)
CELLS = SOURCES.cells
LOCATION = {"local": SOURCES.local_copy, "folder": str(DOWNLOAD), **SETTINGS["download"]}
BOOTSTRAP = {"resamples": SETTINGS["bootstrap"], "seed": SETTINGS["seed"]}
SEARCHED_IN_THE_DATASET = [CELLS[name] for name in SOURCES.searched if archive_of(CELLS[name])[0]]
PRINTED_FOR_THE_DATASET = [cell.get("printed", PUBLISHED) for cell in SEARCHED_IN_THE_DATASET]

if SOURCES.has_dataset and not SOURCES.local_copy and SETTINGS["mamimo"] != USUAL_COPY:
    logger.warning(f"There is nothing at {SETTINGS['mamimo']}; using the download instead.")


wildcard_constraints:
    cell=one_of(CELLS),
    purpose="mamimo|search",
    table="detail|recovered|complete",


def require_dataset():
    if not SOURCES.has_dataset:
        sys.exit(f"error: this needs the MaMIMO dataset, which is absent. {SOURCES.advice}")


def local_copy(wildcards):
    """A checksum of the user's zip or folder."""
    require_dataset()
    with refusing():
        return SOURCES.local_checksum()


def inventory(purpose):
    job = checkpoints.download if purpose == "mamimo" else checkpoints.download_for_search
    return job.get().output[0]


def snapshots_checksum(wildcards):
    """That of the snapshots' files, in a local folder or in the download."""
    return checksums.of_files(read_json(Path(inventory(wildcards.purpose)))["files"])


def scenarios_found():
    if not (SOURCES.has_dataset and SOURCES.wanted("mamimo")):
        return []
    return list(read_json(Path(inventory("mamimo")))["positions"])


def built_cells():
    return SOURCES.buildable(scenarios_found())


def dataset_status(wildcards):
    found = scenarios_found()
    unavailable = SOURCES.unavailable(found)
    return {"was_read": bool(found), "unavailable": unavailable, "advice": SOURCES.advice}


def cell_source(wildcards):
    archive, _ = archive_of(CELLS[wildcards.cell])
    if archive == "mamimo":
        require_dataset()
    return f"<derived>/{archive}/samples.npz" if archive else CELLS[wildcards.cell]["source"]


def source_checksum(wildcards):
    """That of a user's array, because `unzip` and `cp -p` give a new file an old date."""
    cell = CELLS[wildcards.cell]
    return checksums.of_files([] if archive_of(cell)[0] else [cell["source"]])


def table_sample(wildcards):
    name = "sample" if wildcards.table == "detail" else wildcards.table
    return f"<derived>/cells/{wildcards.cell}/{name}.npz"


def printed_files(name):
    """The file that holds the cell's printed table, if it has one."""
    return [CELLS[name].get("printed", PUBLISHED)] if name in SOURCES.searched else []


def search_attempt(wildcards):
    """A number that rises when a link is given to a search that waits for one."""
    file = DERIVED / "search/inventory.json"
    last = read_json(file) if file.exists() else {"attempt": 0, "waiting": []}
    return last["attempt"] + bool(last["waiting"] and link())


def search_source(wildcards):
    cell = CELLS[wildcards.cell]
    if wildcards.cell not in SOURCES.searched:
        sys.exit(f"error: cell {cell['name']} has no printed table; give its path as `printed`")
    if not archive_of(cell)[0]:
        return cell["source"]
    require_dataset()
    inventory("search")  # a param needs it, and only an input can wait for it
    return "<derived>/search/samples.npz"


def waits_for_link(wildcards):
    in_the_dataset = archive_of(CELLS[wildcards.cell])[0] == "mamimo"
    return in_the_dataset and wildcards.cell in read_json(Path(inventory("search")))["waiting"]


def searched_cells():
    return [cell for cell in built_cells() if cell in SOURCES.searched]


def recovered_cells():
    outcomes = {cell: checkpoints.search.get(cell=cell).output.outcome for cell in searched_cells()}
    return [cell for cell, file in outcomes.items() if read_json(Path(file))["confirmed"]]


def surveyed_cells():
    """Those whose surveys decide claims. The others are among the extensions."""
    return [cell for cell in built_cells() if is_its_cell(CELLS[cell])]
