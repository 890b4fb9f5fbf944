"""What --plot draws for each command, with and without --by."""

import warnings
from argparse import Namespace
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from mnk.cli.answers import Answer
from mnk.cli.groups import Results
from mnk.plots.diagnostic import plot_diagnostic
from mnk.plots.groups import Line, Panel, plot_groups
from mnk.plots.outage import plot_outage
from mnk.radio.outages import LEVELS, outage_of
from mnk.types import Floats

Measure = Callable[[Answer], ArrayLike]  # for each panel, an estimate and its two limits
_REACH = np.linspace(
    -30, 30, 601
)  # decibels around a threshold, within which its limits are sought


def _shape_and_power(answer: Answer) -> Floats:
    shape, power = np.column_stack([answer.fit.params, answer.intervals])[-2:]
    in_decibels = 10 * np.log10(np.maximum(power, np.finfo(float).tiny))
    return np.array([shape, np.where(power > 0, in_decibels, -np.inf)])


def _outages(answer: Answer) -> Floats:
    assert answer.outage
    return 100 * np.column_stack([answer.outage.probability, answer.intervals])


def _thresholds(answer: Answer) -> Floats:
    """In decibels. Each is limited by where the outage's own limits reach its level."""
    assert answer.outage
    kind, found = answer.fit.kind, answer.outage.threshold
    per_decade = 10 if kind == "powers" else 20
    decibels = found if kind == "db" else per_decade * np.log10(found)
    grid = np.unique(decibels[:, None] + _REACH)
    asked = grid if kind == "db" else 10 ** (grid / per_decade)
    lower, upper = outage_of(answer.sample, answer.fit, asked).conf_int(answer.level).T
    limits = [np.interp(LEVELS, side, grid, -np.inf, np.inf) for side in (upper, lower)]
    return np.column_stack([decibels, *limits])


def _panels(first: Answer, thresholds: list[float] | None) -> tuple[list[Panel], Measure]:
    if thresholds:
        unit = " dB" * (first.fit.kind == "db")
        panel = partial(Panel, is_log=True, high_is_bad=True)
        return [panel(f"Outage at {t:g}{unit} (%)".replace("-", "−")) for t in thresholds], _outages
    if first.outage:
        title = "Threshold for {:g}%\noutage (dB)".format
        return [Panel(title(100 * each), sets_order=each == 0.01) for each in LEVELS], _thresholds
    shape = Panel("Nakagami $m$" + " of all branches together" * (first.fit.k > 1), is_log=True)
    return [shape] if first.fit.normalised else [
        shape,
        Panel("Mean power Ω (dB)"),
    ], _shape_and_power


def draw(results: Results, source: str, arguments: Namespace) -> None:
    first, paths = results.first, [arguments.plot]
    with warnings.catch_warnings(action="ignore"):  # the font may lack a letter of a name
        if results.by:
            panels, measure = _panels(first, getattr(arguments, "threshold", None))
            lines = [
                Line(" / ".join(group.shown), np.asarray(measure(own)), bool(own.warnings))
                if (own := group.answer)
                else Line(" / ".join(group.shown))
                for group in results.groups
            ]
            title = f"{source}, by {' / '.join(results.by)}"
            plot_groups(lines, panels, first.level, title, paths)
        elif first.outage:
            title = f"{source}: n = {first.fit.n:,}, k = {first.fit.k}"
            plot_outage(first.outage, title, paths, first.level)
        else:
            title = f"{source}: {first.fit.method}, n = {first.fit.n:,}"
            plot_diagnostic(first.sample, first.fit, title, paths)
