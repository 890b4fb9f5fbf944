"""Draw the MLE's fit to a cell's sample."""

from pathlib import Path

from mnk.channels.cells import cell_title
from mnk.channels.samples import as_prepared
from mnk.inference.fitting import fit_prepared
from mnk.plots.diagnostic import plot_diagnostic
from mnk.storage import store


def main(sample: Path, out: list[Path]) -> None:
    facts, arrays = store.load(sample)
    cell = facts["cell"]
    prepared = as_prepared(arrays["powers"], facts["resolution"])
    result = fit_prepared(prepared, "mle", check=False)
    title = f"{cell_title(cell['name'])}: MLE on subcarrier {cell['subcarrier']}, n = {result.n}"
    plot_diagnostic(prepared, result, title, out)
