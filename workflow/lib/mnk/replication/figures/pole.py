"""The figure of the finding on the CFE."""

from pathlib import Path

import pandas as pd
from matplotlib.axes import Axes

from mnk.inference.bootstrap import SIGNIFICANCE
from mnk.plots import style
from mnk.replication.simulation.causes import CORRELATION

_HIGHEST_RATIO = 12  # the CFE's own RMSE has no finite value at its pole


def _lines(axes: Axes, rows: pd.DataFrame, factor: float) -> None:
    for label, line in rows.groupby("estimator", sort=False):
        if label == "MLE_MME":  # it does not depend on the unit, so one value holds throughout
            value, reach = factor * line.value.item(), factor * style.ERROR_BAR * line.mcse.item()
            axes.axhline(value, color="black", linestyle=":", label="MLE")
            axes.axhspan(value - reach, value + reach, color="black", alpha=0.07, linewidth=0)
        else:
            style.series(axes, line.branch_power, factor * line.value, factor * line.mcse, label)
    style.plain_log_axis(axes, "x")
    axes.set_xticks([0.1, 0.3, 1, 3, 10])
    axes.axvline(1, color=style.GREY, linewidth=5, alpha=0.2, zorder=1)


def plot_pole(experiments: pd.DataFrame, paths: list[Path]) -> None:
    tests = experiments[(experiments.quantity == "SD") & (experiments.normalised == 1)]
    with style.figure(paths, height=2.9) as canvas:
        accuracy, size, power = canvas.subplots(1, 3)
        _lines(
            accuracy,
            experiments.query("metric == 'RRMSE' and quantity == 'm1' and normalised == 0"),
            1,
        )
        accuracy.set(title="(a) Error of the estimate", ylabel="RMSE of $m_1$ over the MLE’s")
        accuracy.set_ylim(0.85, _HIGHEST_RATIO)
        style.plain_log_axis(accuracy, "y")
        style.reference_line(accuracy, 1)
        _lines(size, tests[tests.population == "nLoS-like"], 100)
        size.set(title="(b) The model is true", ylabel="Rejected by the SD test (%)")
        size.set_ylim(bottom=0)
        size.locator_params(axis="y", integer=True, nbins=5)
        _lines(power, tests[tests.population == "LoS-like, correlated"], 100)
        power.set(title=f"(c) Branches correlated by {CORRELATION}", ylim=(0, 102))
        power.set_ylabel("Rejected by the SD test (%)")
        for axes in (size, power):
            style.reference_line(axes, 100 * SIGNIFICANCE)
        size.set_xlabel("Mean power per branch; the paper’s normalisation makes it 1")
        handles = {
            str(line.get_label()): line
            for axes in canvas.axes
            for line in axes.get_legend_handles_labels()[0]
        }
        canvas.legend(handles.values(), handles, loc="outside lower center", ncols=3)
