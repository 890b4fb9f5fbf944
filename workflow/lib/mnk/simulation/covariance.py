"""The paper's covariance tables: limits beside simulated values."""

import numpy as np
import pandas as pd

from mnk.inference.asymptotics import with_omega
from mnk.inference.intervals import limiting_covariance
from mnk.inference.methods import TRACKS, find_method
from mnk.simulation.labels import covariance_entries
from mnk.simulation.shards import Design, true_shapes


def covariance_table(design: Design, track: str, metrics: pd.DataFrame) -> list[dict[str, object]]:
    alpha, omega = true_shapes(design), np.asarray(float(design["omega"]))
    simulated = metrics[metrics.metric == "ncov"].set_index(["estimator", "parameter"])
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
                value, mcse = simulated.loc[(label, quantity), ["value", "mcse"]]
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
