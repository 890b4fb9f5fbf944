# Which cells are searched for and surveyed, and what their searches found.

from mnk.replication.search.outcome import Outcome
from mnk.replication.paper import is_its_cell
from mnk.replication.config.searches import Searches

PUBLISHED = str(PROJECT / "config/published.csv")
SEARCHES = Searches(SOURCES, SETTINGS["search"], Path(PUBLISHED))


def printed_table(wildcards):
    with refusing():
        return SEARCHES.table(wildcards.cell).to_json()


def totals_for(cell):
    """A search in an array file does not wait for the dataset."""
    return scenarios_found() if archive_of(SOURCES.cells[cell])[0] else {}


def search_wanted(wildcards):
    with refusing():
        return SEARCHES.wanted(scenarios_found())


def search_files(wildcards):
    with refusing():
        return ancient(SOURCES.dataset_files(search_wanted(wildcards)))


def search_source(wildcards):
    with refusing():
        SOURCES.check(wildcards.cell)
        SEARCHES.space(wildcards.cell, {})
    totals_for(wildcards.cell)  # a parameter needs them, and only an input can wait for them
    cell = SOURCES.cells[wildcards.cell]
    if not archive_of(cell)[0]:
        return ancient(cell["source"])
    return "<derived>/search/samples.npz"


def outcome_file(cell):
    return checkpoints.search.get(cell=cell).output.outcome


def outcome_of(cell):
    return Outcome.load(Path(outcome_file(cell)))


def confirmed_outcome(wildcards):
    outcome = outcome_of(wildcards.cell)
    with refusing():
        outcome.require_match()
    return outcome_file(wildcards.cell)


def searched_cells():
    return [cell for cell in built_cells() if cell in SEARCHES.cells]


def recovered_cells():
    return [cell for cell in searched_cells() if outcome_of(cell).confirmed]


def surveyed_cells():
    """Those whose surveys decide claims. The others are among the extensions."""
    return [cell for cell in built_cells() if is_its_cell(SOURCES.cells[cell])]
