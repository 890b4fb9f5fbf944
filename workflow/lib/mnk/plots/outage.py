"""The outage against the threshold, as radio engineers draw it."""

from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from mnk.model.increments import DECIBEL
from mnk.plots import style
from mnk.radio.outages import OutageResult, SummedPower
from mnk.types import Floats

_ANSWER: dict[str, Any] = {"color": style.BLUE, "label": "α-μ fit to the sum"}
_JOINT: dict[str, Any] = {"color": style.RED, "linestyle": "--", "label": "The paper’s joint model"}
_POINTS = 600


def _observed(axes: Axes, summed: SummedPower, grid: Floats) -> None:
    """Rounded readings are known only at the edges of their steps, and others at each row."""
    look: dict[str, Any]
    if summed.step:
        at = np.unique(summed.logs) + summed.step / 2
        look = {"marker": "o", "markersize": 2.5, "linestyle": "none"}
    else:
        ranks = np.unique(np.geomspace(1, len(summed.logs), _POINTS).round().astype(int))
        at, look = summed.logs[ranks - 1], {"drawstyle": "steps-post", "linewidth": 0.9}
    axes.plot(at / DECIBEL, summed.observed(at), color="black", label="Observed", zorder=4, **look)
    lower, upper = summed.band(grid).T
    label = "95% band of the observed share"
    axes.fill_between(grid / DECIBEL, lower, upper, color="#DDDDDD", linewidth=0, label=label)


def plot_outage(result: OutageResult, title: str, paths: list[Path]) -> None:
    summed = result._summed
    n, asked = len(summed.logs), result.probability[result.probability > 1e-9]
    lowest = 10 ** np.floor(np.log10(min(0.5 / n, asked.min(initial=1) / 1.5)))
    left = min(summed.law.quantile(np.array(lowest)), summed.logs[0]) - DECIBEL / 2
    grid = np.linspace(left, summed.logs[-1] + summed.step / 2 + DECIBEL / 2, _POINTS)
    with style.figure(paths, height=3.7, width=5.2) as canvas:
        axes = canvas.subplots()
        _observed(axes, summed, grid)
        axes.plot(grid / DECIBEL, summed.law.cdf(grid), linewidth=1.5, **_ANSWER)
        axes.plot(grid / DECIBEL, summed.joint(grid), **_JOINT)
        axes.set(yscale="log", ylim=(lowest, 1.15), xlim=grid[[0, -1]] / DECIBEL)
        unit = "dB from a branch’s local mean" if summed.fit._recording.window else "dB"
        axes.set(xlabel=f"Threshold on the summed power ({unit})", ylabel="Outage probability")
        axes.set_title(title, parse_math=False)
        style.shared_legend(canvas, axes, 2)


def plot_outage_study(outages: pd.DataFrame, paths: list[Path]) -> None:
    groups = outages.groupby("branches")
    with style.figure(paths, height=3.0) as canvas:
        panels = canvas.subplots(1, groups.ngroups, sharey=True, squeeze=False)[0]
        for axes, (branches, rows) in zip(panels, groups, strict=True):
            for (model, spread), line in rows.groupby(["model", "spread_db"], sort=False):
                look = _JOINT if model == "joint" else _ANSWER
                gains = f"gains over {spread:g} dB" if spread else "equal gains"
                look = look | {
                    "label": f"{look['label']}, {gains}",
                    "marker": "s" if spread else "o",
                }
                reach, fill = (
                    100 * style.ERROR_BAR * line.mcse,
                    "white" if spread else look["color"],
                )
                axes.errorbar(
                    line.correlation, 100 * line.value, reach, markerfacecolor=fill, **look
                )
            style.reference_line(axes, 100 * rows.level.iloc[0])
            axes.set(title=f"{branches} branches", xlabel="Correlation of neighbours")
        panels[0].set_ylabel("True outage at the 1% threshold (%)")
        style.plain_log_axis(panels[0], "y")
        style.shared_legend(canvas, panels[0], 2)
