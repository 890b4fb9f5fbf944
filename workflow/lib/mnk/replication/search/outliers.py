"""The usual rules for leaving outlying positions out."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from mnk.replication.search.absent import is_present
from mnk.types import Flags, Floats

_MAD_TO_DEVIATION = 1.4826  # for normal data


class _Measure(NamedTuple):
    """An outlier lies more than some number of spreads below `low` or above `high`."""

    words: str
    low: Floats
    high: Floats
    spread: Floats
    reaches: tuple[float, ...]  # the usual numbers of spreads, the commonest first


def _measures(values: Floats) -> list[_Measure]:
    n = values.shape[-1]
    lower, median, upper = np.quantile(values, [0.25, 0.5, 0.75], axis=-1, keepdims=True)
    mean, deviation = values.mean(axis=-1, keepdims=True), values.std(axis=-1, keepdims=True)
    unbiased = deviation * np.sqrt(n / (n - 1))
    mad = _MAD_TO_DEVIATION * np.median(np.abs(values - median), axis=-1, keepdims=True)
    return [
        _Measure("interquartile ranges beyond a quartile", lower, upper, upper - lower, (1.5, 3)),
        _Measure("standard deviations from the mean", mean, mean, deviation, (3, 2.5, 2)),
        _Measure("sample standard deviations from the mean", mean, mean, unbiased, (3, 2.5, 2)),
        _Measure("scaled MADs from the median", median, median, mad, (3, 3.5, 2.5)),
    ]


def _fences(values: Floats) -> Iterator[tuple[str, Flags]]:
    """Each rule's flags, along the last axis."""
    for measure in _measures(values):
        for reach in measure.reaches:
            above = values > measure.high + reach * measure.spread
            below = values < measure.low - reach * measure.spread
            yield f"over {reach} {measure.words}", above | below
            yield f"over {reach} {measure.words}, upwards", above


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
    # The first column of Y² is the first antenna's power, and the last is the pair's total.
    first_squared, last_squared = powers[:, None], powers[:, None] + powers[None]
    for name, first, last in [
        ("Y", np.sqrt(first_squared), np.sqrt(last_squared)),
        ("Y²", first_squared, last_squared),
    ]:
        for (rule, of_first), (_, of_last) in zip(_fences(first), _fences(last), strict=True):
            yield f"the last column of {name} lies {rule}", of_last
            yield f"either column of {name} lies {rule}", of_first | of_last


def explain(powers: Floats, left_out: Flags) -> str | None:
    """The first simple rule that leaves out just these positions of one pair, if any does."""
    total, count = powers.sum(axis=0), int(left_out.sum())
    order = np.arange(len(total))
    rules = {
        "a coefficient is zero or missing": ~is_present(powers).all(axis=0),
        **{rule: flags[0, 1] for rule, flags in outlier_rules(powers)},
        "they come last": order >= len(order) - count,
        "they come first": order < count,
        "the total power is largest": total >= np.sort(total)[-count],
        "the total power is smallest": total <= np.sort(total)[count - 1],
    }
    return next((rule for rule, flags in rules.items() if (flags == left_out).all()), None)
