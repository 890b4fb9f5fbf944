"""How well a fitted model matches one sample."""

import math
from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from scipy.special import gammaincinv

from mnk.inference.bootstrap import to_unit_cube
from mnk.model.distribution import MNK
from mnk.model.increments import DECIBEL, Increments, log_jacobian, mean_powers
from mnk.model.likelihood import log_density
from mnk.plots import style
from mnk.radio.fitting import FitResult
from mnk.radio.recording import Prepared
from mnk.types import Floats

_MOST_BRANCHES = 8
_MOST_POINTS = 2000


def _thinned(values: Floats) -> Floats:
    """Evenly spaced rows, the first and last included."""
    return values[np.linspace(0, len(values) - 1, min(len(values), _MOST_POINTS)).astype(int)]


def _histogram(axes: Axes, values: Floats, bins: int | list[float]) -> None:
    axes.hist(values, bins, density=True, color="#C9DCEA", edgecolor="white", linewidth=0.4)


def _bin_count(n: int) -> int:
    return int(np.clip(1.5 * np.sqrt(n), 5, 60))


def _envelope_density(axes: Axes, envelope: Floats, model: MNK, j: int) -> None:
    _histogram(axes, envelope, _bin_count(len(envelope)))
    marginal = model.marginal(j)
    ends = marginal.ppf([0.001, 0.999])
    grid = np.linspace(min(ends[0], envelope.min()), max(ends[1], envelope.max()), 200)
    axes.plot(grid, marginal.pdf(grid), color="black")
    axes.set(xlabel=f"Envelope $Y_{{{j + 1}}}$", ylabel="Density")


def _decibel_bins(decibels: Floats, step: float) -> int | list[float]:
    """Each bin holds the same number of whole steps, so that rounding makes no false pattern."""
    count = _bin_count(len(decibels))
    if not step:
        return count
    steps = round(np.ptp(decibels) / step) + 1
    per_bin = math.ceil(steps / max(count, 30))
    return (decibels.min() + step * (np.arange(0, steps + per_bin, per_bin) - 0.5)).tolist()


def _decibel_density(axes: Axes, decibels: Floats, step: float, model: MNK, j: int) -> None:
    _histogram(axes, decibels, _decibel_bins(decibels, step))
    ends = _in_decibels(_fitted_powers(model, j, np.array([0.001, 0.999])))
    grid = np.linspace(min(ends[0], decibels.min()), max(ends[1], decibels.max()), 200)
    mean, shape = mean_powers(model.alpha, model.omega)[j], model.alpha[j]
    log_ratio = grid[:, None] * DECIBEL - math.log(mean)
    logs = log_density(shape, mean, np.exp(log_ratio), log_ratio)
    axes.plot(grid, np.exp(logs + log_jacobian(grid[:, None], "db")), color="black")
    axes.set(xlabel=f"Power of branch {j + 1} (dB)", ylabel="Density (per dB)")


def _in_decibels(powers: Floats) -> Floats:
    return 10 * np.log10(np.maximum(powers, np.finfo(float).tiny))


def _fitted_powers(model: MNK, j: int, levels: Floats) -> Floats:
    return gammaincinv(model.alpha[j], levels) * model.omega / model.m[-1]


def _quantiles(axes: Axes, powers: Floats, model: MNK, j: int, *, in_decibels: bool) -> None:
    levels = _thinned((np.arange(len(powers)) + 0.5) / len(powers))
    fitted, observed = _fitted_powers(model, j, levels), _thinned(np.sort(powers))
    axes.set(xlabel="Fitted gamma quantile", ylabel=rf"Increment $\Delta_{{{j + 1}}}$")
    if in_decibels:
        fitted, observed = _in_decibels(fitted), _in_decibels(observed)
        axes.set(xlabel="Fitted quantile (dB)", ylabel="Observed (dB)")
    axes.plot(fitted[[0, -1]], fitted[[0, -1]], color="black", linewidth=0.7)
    axes.plot(fitted, observed, "o", color=style.BLUE, markersize=2.5)


def _tick_in_units_of(unit: float, value: float, _: object) -> str:
    return f"{value / unit:.6g}"


def _exponents_into_labels(axes: Axes) -> None:
    """Matplotlib would set a factor such as 1e−7 where it overprints other text."""
    for axis in (axes.xaxis, axes.yaxis):
        exponent = math.floor(math.log10(np.abs(axis.get_view_interval()).max()))
        if abs(exponent) > 3:
            axis.set_major_formatter(partial(_tick_in_units_of, 10.0**exponent))
            axis.set_label_text(rf"{axis.get_label_text()} ($\times 10^{{{exponent}}}$)")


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


def plot_diagnostic(prepared: Prepared, fit: FitResult, title: str, paths: list[Path]) -> None:
    model, sample, in_decibels = fit.distribution, prepared.increments(), prepared.kind == "db"
    step = 0.0 if prepared.recording.window else prepared.recording.step / DECIBEL
    powers, envelopes = sample.powers(), sample.values("cumulative")
    # Rounded readings are spread over their steps, or the points would hide one another.
    spread = step * DECIBEL * (np.random.default_rng(0).random(sample.ratio.shape) - 0.5)
    apart = Increments(sample.unit, sample.ratio * np.exp(spread), sample.log_ratio + spread)
    w, shown = to_unit_cube(apart, model.alpha, model.omega), min(sample.k, _MOST_BRANCHES)
    if shown < sample.k:
        title += f"; the first {shown} of {sample.k} branches"
    if sample.n > _MOST_POINTS:
        title += f"; {_MOST_POINTS:,} points shown"
    with style.figure(paths, height=0.5 + 1.95 * shown) as canvas:
        grid = canvas.subplots(shown, 3, squeeze=False)
        for j, (left, middle, right) in enumerate(grid):
            if in_decibels:
                _decibel_density(left, _in_decibels(powers[:, j]), step, model, j)
            else:
                _envelope_density(left, envelopes[:, j], model, j)
            _quantiles(middle, powers[:, j], model, j, in_decibels=in_decibels)
            for axes in (left, middle):
                _exponents_into_labels(axes)
            _unit_square(right, w, j)
        headings = ("Fitted density", "Q–Q plot", "Transformed points")
        for axes, heading in zip(grid[0], headings, strict=True):
            axes.set_title(heading)
        canvas.suptitle(title, parse_math=False)
