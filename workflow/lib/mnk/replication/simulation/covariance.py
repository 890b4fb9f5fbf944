"""The paper's covariance tables: limits beside simulated values."""

from collections.abc import Iterable, Mapping

import numpy as np

from mnk.inference.asymptotics import with_omega
from mnk.inference.intervals import limiting_covariance
from mnk.inference.methods import TRACKS, find_method
from mnk.replication.simulation.labels import covariance_entries
from mnk.replication.simulation.shards import Design, true_shapes
from mnk.types import Row


def covariance_table(design: Design, track: str, metrics: Iterable[Mapping[str, str]]) -> list[Row]:
    alpha, omega = true_shapes(design), np.asarray(float(design["omega"]))
    simulated = {
        (row["estimator"], row["parameter"]): row for row in metrics if row["metric"] == "ncov"
    }
    start, one_step, maximum = TRACKS[track]
    columns = [(start, "theory"), (start, "empirical"), ("CRLB", "theory")]
    rows = []
    for label, kind in [*columns, (one_step, "empirical"), (maximum, "empirical")]:
        method = find_method(maximum if label == "CRLB" else label)
        limit = with_omega(*limiting_covariance(alpha, omega, method))
        for quantity, index in covariance_entries(len(alpha)).items():
            if kind == "theory":
                value, mcse = limit[index], 0.0
            else:
                entry = simulated[label, quantity]
                value, mcse = float(entry["value"] or "nan"), float(entry["mcse"] or "nan")
            rows.append(
                {
                    "estimator": label,
                    "kind": kind,
                    "quantity": quantity,
                    "value": value,
                    "mcse": mcse,
                }
            )
    return rows
