"""Beyond the paper: the coverage of the bootstrap interval."""

from collections.abc import Iterator

import numpy as np

from mnk.inference.bootstrap import Fitted
from mnk.inference.intervals import bootstrap_interval
from mnk.inference.methods import METHODS
from mnk.model.summaries import Summary
from mnk.replication.simulation.metrics import LEVEL, covers
from mnk.replication.simulation.montecarlo import mean
from mnk.replication.simulation.shards import Design
from mnk.seeds import stream
from mnk.types import Row

_MLE = METHODS["mle"]


def bootstrap_coverage(design: Design, summary: Summary, resamples: int) -> Iterator[Row]:
    """How often the MLE's bootstrap interval holds the true m, over the given replicates."""
    n, rng = design["n"], stream(design["seed"], "coverage", design["case"], design["n"])
    intervals = np.array(
        [
            bootstrap_interval(Fitted(alpha, omega, n, _MLE), LEVEL, resamples=resamples, rng=rng)[
                :-1
            ]
            for alpha, omega in zip(_MLE.estimate(summary, n).alpha, summary.omega, strict=True)
        ]
    )
    for j, hits in enumerate(covers(intervals, np.array(design["m"])).T):
        labels = {"case": design["case"], "n": n, "estimator": "MLE", "parameter": f"m{j + 1}"}
        yield {**labels, "metric": "bootstrap_coverage", **mean(hits)._asdict()}
