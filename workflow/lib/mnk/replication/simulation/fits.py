"""Every estimator on every replicate of one case at one sample size."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from mnk.files import store
from mnk.inference.estimators import Estimate
from mnk.inference.intervals import parameters
from mnk.inference.methods import find_method
from mnk.model.summaries import Summary
from mnk.replication.simulation.shards import Design
from mnk.types import Floats

_BATCH = 10_000  # replicates at a time, to bound the temporaries


@dataclass
class Fits:
    design: Design
    omega: Floats
    estimates: dict[str, Estimate]

    @cached_property
    def theta(self) -> dict[str, Floats]:
        """Each estimator's (m_1, …, m_k, Ω), with a row for each parameter."""
        return {
            label: parameters(estimate.alpha, self.omega).T.copy()
            for label, estimate in self.estimates.items()
        }


def fit_replicates(design: Design, summary: Summary, labels: Sequence[str]) -> Fits:
    batches = [summary.rows(slice(i, i + _BATCH)) for i in range(0, len(summary.mean), _BATCH)]
    estimates = {}
    for label in labels:
        parts = [find_method(label).estimate(batch, design["n"]) for batch in batches]
        estimates[label] = Estimate(*map(np.concatenate, zip(*parts, strict=True)))
    return Fits(design, summary.omega, estimates)


def save_fits(path: Path, fits: Fits) -> None:
    arrays = {
        f"{label}.{field}": values
        for label, estimate in fits.estimates.items()
        for field, values in estimate._asdict().items()
    }
    header = {"design": fits.design, "labels": list(fits.estimates)}
    store.save(path, header, {"omega": fits.omega, **arrays})


def load_fits(path: Path) -> Fits:
    header, arrays = store.load(path)
    estimates = {
        label: Estimate(*(arrays[f"{label}.{field}"] for field in Estimate._fields))
        for label in header["labels"]
    }
    return Fits(header["design"], arrays["omega"], estimates)
