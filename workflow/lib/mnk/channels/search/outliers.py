"""The usual rules for leaving outlying positions out."""

from collections.abc import Iterator

import numpy as np

from mnk.types import Flags, Floats


def _fences(values: Floats) -> Iterator[tuple[str, Flags]]:
    """Each rule's flags, along the last axis."""
    lower, median, upper = np.quantile(values, [0.25, 0.5, 0.75], axis=-1, keepdims=True)
    mean, deviation = values.mean(axis=-1, keepdims=True), values.std(axis=-1, keepdims=True)
    n = values.shape[-1]
    mad = 1.4826 * np.median(np.abs(values - median), axis=-1, keepdims=True)
    for measure, low, high, spread, reaches in [
        ("interquartile ranges beyond a quartile", lower, upper, upper - lower, (1.5, 3)),
        ("standard deviations from the mean", mean, mean, deviation, (3, 2.5, 2)),
        (
            "sample standard deviations from the mean",
            mean,
            mean,
            deviation * np.sqrt(n / (n - 1)),
            (3, 2.5, 2),
        ),
        ("scaled MADs from the median", median, median, mad, (3, 3.5, 2.5)),
    ]:
        for reach in reaches:
            above = values > high + reach * spread
            yield f"over {reach} {measure}", above | (values < low - reach * spread)
            yield f"over {reach} {measure}, upwards", above


def outlier_rules(powers: Floats) -> Iterator[tuple[str, Flags]]:
    """Each rule in words, with the positions that it leaves out of each ordered pair.

    `powers` is (antennas, positions) and normalised; the flags are (first, second, positions).
    """
    for name, values in [
        ("power", powers),
        ("amplitude", np.sqrt(powers)),
        ("power in decibels", np.log(powers)),
    ]:
        for rule, flags in _fences(values):
            yield f"either antenna’s {name} lies {rule}", flags[:, None] | flags[None]
    total = powers[:, None] + powers[None]
    for name, first, both in [("Y", np.sqrt(powers), np.sqrt(total)), ("Y²", powers, total)]:
        for (rule, of_first), (_, of_both) in zip(_fences(first), _fences(both), strict=True):
            yield f"the last column of {name} lies {rule}", of_both
            yield f"either column of {name} lies {rule}", of_first[:, None] | of_both


def explain(powers: Floats, left_out: Flags) -> str | None:
    """The first simple rule that leaves out just these positions of one pair, if any does."""
    total, count = powers.sum(axis=0), int(left_out.sum())
    order = np.arange(len(total))
    rules = {
        "a coefficient is zero or missing": (powers <= 1e-20).any(axis=0),
        **{rule: flags[0, 1] for rule, flags in outlier_rules(powers)},
        "they come last": order >= len(order) - count,
        "they come first": order < count,
        "the total power is largest": total >= np.sort(total)[-count],
        "the total power is smallest": total <= np.sort(total)[count - 1],
    }
    return next((rule for rule, flags in rules.items() if (flags == left_out).all()), None)
