"""Beyond the paper: how the estimators depend on the unit of the data."""

from collections.abc import Iterator, Sequence

from mnk.inference.methods import family
from mnk.model.summaries import Summary
from mnk.simulation.fits import fit_replicates
from mnk.simulation.metrics import tidy_metrics
from mnk.simulation.shards import Design
from mnk.types import Row


def unit_sweep(design: Design, summary: Summary, powers: Sequence[float]) -> Iterator[Row]:
    """The same replicates, rescaled so that the mean power per branch takes each value."""
    for power in powers:
        rescaled = summary.rescaled(power * len(design["m"]) / design["omega"])
        for row in tidy_metrics(fit_replicates(design, rescaled, family("unit"))):
            if row["metric"] in ("RMSE", "RRMSE", "degenerate", "failed"):
                yield {"branch_power": power, **row}
