"""How well a fitted model matches one sample."""

from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from scipy.special import gammaincinv

from mnk.inference.bootstrap import to_unit_cube
from mnk.inference.fitting import FitResult
from mnk.model.distribution import MNK
from mnk.model.increments import Increments
from mnk.plots import style
from mnk.types import Floats

_MOST_BRANCHES = 8
_MOST_POINTS = 2000


def _thinned(values: Floats) -> Floats:
    """Evenly spaced rows, the first and last included."""
    return values[np.linspace(0, len(values) - 1, min(len(values), _MOST_POINTS)).astype(int)]


def _density(axes: Axes, envelope: Floats, model: MNK, j: int) -> None:
    bins = int(np.clip(1.5 * np.sqrt(len(envelope)), 5, 60))
    axes.hist(envelope, bins, density=True, color="#C9DCEA", edgecolor="white", linewidth=0.4)
    marginal = model.marginal(j)
    ends = marginal.ppf([0.001, 0.999])
    grid = np.linspace(min(ends[0], envelope.min()), max(ends[1], envelope.max()), 200)
    axes.plot(grid, marginal.pdf(grid), color="black")
    axes.set(xlabel=f"Envelope $Y_{{{j + 1}}}$", ylabel="Density")


def _quantiles(axes: Axes, powers: Floats, model: MNK, j: int) -> None:
    levels = _thinned((np.arange(len(powers)) + 0.5) / len(powers))
    fitted = gammaincinv(model.alpha[j], levels) * model.omega / model.m[-1]
    axes.plot(fitted[[0, -1]], fitted[[0, -1]], color="black", linewidth=0.7)
    axes.plot(fitted, _thinned(np.sort(powers)), "o", color=style.BLUE, markersize=2.5)
    axes.set(xlabel="Fitted gamma quantile", ylabel=rf"Increment $\Delta_{{{j + 1}}}$")


def _unit_square(axes: Axes, w: Floats, j: int) -> None:
    """Branch j against the next; in the last row, against the order of the observations."""
    last = j + 1 == len(w)
    across = np.linspace(0, 1, w.shape[1]) if last else w[j + 1]
    size = 2.5 if w.shape[1] < 500 else 1.2
    axes.plot(
        _thinned(across), _thinned(w[j]), "o", color=style.BLUE, markersize=size, clip_on=False
    )
    label = "Place in the sample" if last else f"$w_{{{j + 2}}}$"
    axes.set(xlim=(0, 1), ylim=(0, 1), xlabel=label, ylabel=f"$w_{{{j + 1}}}$")
    axes.set(xticks=[0, 0.5, 1], yticks=[0, 0.5, 1])
    axes.spines[:].set_visible(True)


def plot_diagnostic(sample: Increments, fit: FitResult, title: str, paths: list[Path]) -> None:
    model = fit.distribution
    powers, envelopes = sample.powers(), sample.values("cumulative")
    w, shown = to_unit_cube(sample, model.alpha, model.omega), min(sample.k, _MOST_BRANCHES)
    if shown < sample.k:
        title += f"; the first {shown} of {sample.k} branches"
    if sample.n > _MOST_POINTS:
        title += f"; {_MOST_POINTS:,} points shown"
    with style.figure(paths, height=0.5 + 1.95 * shown) as canvas:
        grid = canvas.subplots(shown, 3, squeeze=False)
        for j, (left, middle, right) in enumerate(grid):
            _density(left, envelopes[:, j], model, j)
            _quantiles(middle, powers[:, j], model, j)
            _unit_square(right, w, j)
        headings = ("Fitted density", "Q–Q plot", "Transformed points")
        for axes, heading in zip(grid[0], headings, strict=True):
            axes.set_title(heading)
        canvas.suptitle(title, parse_math=False)
