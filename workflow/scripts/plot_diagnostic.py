"""Draw the MLE's fit to a cell's sample."""

from pathlib import Path

from mnk.channels.cells import cell_title
from mnk.inference.fitting import fit_values
from mnk.plots.diagnostic import plot_diagnostic
from mnk.storage import store


def main(sample: Path, out: list[Path]) -> None:
    facts, arrays = store.load(sample)
    cell = facts["cell"]
    result = fit_values(arrays["powers"], "mle", "powers")
    title = f"{cell_title(cell['name'])}: MLE on subcarrier {cell['subcarrier']}, n = {result.n}"
    plot_diagnostic(arrays["powers"], result, title, out)
