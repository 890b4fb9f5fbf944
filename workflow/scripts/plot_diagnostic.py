"""Draw the MLE's fit to a cell's sample."""

from pathlib import Path

from mnk_job import paths, snakemake

from mnk.files import store
from mnk.plots.diagnostic import plot_diagnostic
from mnk.radio.fitting import fit_prepared
from mnk.replication.config.cells import cell_title
from mnk.replication.dataset.samples import as_prepared

facts, arrays = store.load(Path(snakemake.input[0]))
cell = facts["cell"]
prepared = as_prepared(arrays["powers"], facts["resolution"])
result = fit_prepared(prepared, "mle", check=False)
title = f"{cell_title(cell['name'])}: MLE on subcarrier {cell['subcarrier']}, n = {result.n}"
plot_diagnostic(prepared, result, title, paths(snakemake.output))
