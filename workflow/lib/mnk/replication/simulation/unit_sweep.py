"""Beyond the paper: how the estimators depend on the unit of the data."""

from collections.abc import Iterator, Sequence

from mnk.inference.methods import family
from mnk.model.summaries import Summary
from mnk.replication.simulation.fits import fit_replicates
from mnk.replication.simulation.metrics import tidy_metrics
from mnk.replication.simulation.shards import Design, first_replicates
from mnk.types import Row


def unit_sweeps(design: Design, summary: Summary, powers: Sequence[float]) -> Iterator[Row]:
    """The given replicates, then as many of Rayleigh fading, whose pole lies elsewhere."""
    yield from unit_sweep(design, summary, powers)
    if design["case"] != "Rayleigh":
        rayleigh = {**design, "case": "Rayleigh", "m": [1, 2], "omega": 2}
        yield from unit_sweep(rayleigh, first_replicates(rayleigh, len(summary.mean)), powers)


def unit_sweep(design: Design, summary: Summary, powers: Sequence[float]) -> Iterator[Row]:
    """The same replicates, rescaled so that the mean power per branch takes each value."""
    for power in powers:
        rescaled = summary.rescaled(power * len(design["m"]) / design["omega"])
        for row in tidy_metrics(fit_replicates(design, rescaled, family("unit"))):
            if row["metric"] in ("RMSE", "RRMSE", "degenerate", "failed"):
                yield {"branch_power": power, **row}
