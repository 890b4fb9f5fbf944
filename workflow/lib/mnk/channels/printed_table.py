"""A printed table of fits, and what it implies about the sample behind it."""

import csv
import math
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from mnk.errors import DataError
from mnk.inference.methods import PAPER
from mnk.model.likelihood import mean_loglik, shapes
from mnk.model.special import digamma_gap
from mnk.model.summaries import Summary
from mnk.types import Floats

Place = tuple[str, str]  # an estimator's label and a quantity
DECIMAL = re.compile(r"-?\d+(\.\d+)?")
SHAPES = ("m1", "m2")


def half_unit(printed: str) -> float:
    """The most that rounding to the printed digits can have moved a number."""
    return 0.5 * 10.0 ** -len(printed.partition(".")[2])


def shape_places(*labels: str) -> list[Place]:
    return [(label, name) for label in labels for name in SHAPES]


class PrintedTable(NamedTuple):
    name: str
    texts: Mapping[
        str, Mapping[str, str]
    ]  # by estimator and quantity, so that the digits are known

    def has(self, *places: Place) -> bool:
        return all(quantity in self.texts.get(label, {}) for label, quantity in places)

    def values(self, *places: Place) -> Floats:
        for label, quantity in places:
            if not self.has((label, quantity)):
                raise DataError(f"{self.name} lacks the {quantity} of {label}")
        return np.array([float(self.texts[label][quantity]) for label, quantity in places])

    def m(self, label: str) -> Floats:
        return self.values(*shape_places(label))

    def rounding(self, quantity: str) -> float:
        """From the row's longest value, because a spreadsheet drops trailing zeros."""
        return min(half_unit(row[quantity]) for row in self.texts.values() if quantity in row)

    def apply(
        self, formula: Callable[[Floats], Floats], places: Sequence[Place]
    ) -> tuple[Floats, Floats]:
        """A formula of printed numbers, and the most that their rounding can move it."""
        inputs = self.values(*places)
        value, nudges = formula(inputs), np.diag([self.rounding(name) for _, name in places])
        return value, np.sum([np.abs(formula(inputs + step) - value) for step in nudges], axis=0)


def read_printed(path: Path) -> PrintedTable:
    """A CSV file of estimator,quantity,value. An empty value is a cell that was left blank."""
    with path.open(newline="", encoding="utf-8-sig", errors="replace") as stream:
        header, *rows = [[field.strip() for field in row] for row in csv.reader(stream)] or [[]]
    if header != ["estimator", "quantity", "value"]:
        raise DataError(f"{path} must have the columns estimator,quantity,value")
    texts: dict[str, dict[str, str]] = {}
    for line, row in enumerate(rows, start=2):
        if not any(row):
            continue
        if len(row) != 3 or row[0] not in PAPER or (row[2] and not DECIMAL.fullmatch(row[2])):
            raise DataError(
                f"{path}, line {line}: expected one of {', '.join(PAPER)}, a quantity and a decimal"
                " number"
            )
        label, quantity, value = row
        if quantity in texts.setdefault(label, {}):
            raise DataError(f"{path}, line {line}: the {quantity} of {label} appears twice")
        if value:
            texts[label][quantity] = value
    return PrintedTable(str(path), texts)


def implied_summary(maximum: Floats) -> Summary:
    """A summary with the given MLE. The likelihood of m is the same for all that have it."""
    alpha = shapes(maximum)
    return Summary(alpha / maximum[-1], digamma_gap(alpha), alpha * np.nan, np.array(np.nan))


def loss_per_row(m: Floats, maximum: Floats) -> Floats:
    """How far the log-likelihood of one row lies below its maximum."""
    summary = implied_summary(maximum)
    return mean_loglik(shapes(maximum), 1.0, summary) - mean_loglik(shapes(m), 1.0, summary)


def size_places(label: str, maximum: str) -> list[Place]:
    return [(label, "loglik"), (maximum, "loglik"), *shape_places(label, maximum)]


def sample_size(table: PrintedTable, label: str, maximum: str) -> tuple[float, float]:
    """n and its error. A difference of log-likelihoods is n times a function of two estimates."""

    def ratio(inputs: Floats) -> Floats:
        loglik, best = inputs[:2]
        return (best - loglik) / loss_per_row(inputs[2:4], inputs[4:])

    with np.errstate(divide="ignore", invalid="ignore"):  # a degenerate fit says nothing
        n, error = table.apply(ratio, size_places(label, maximum))
    return (float(n), float(error)) if np.isfinite(n + error) else (0.0, math.inf)


def possible_sizes(table: PrintedTable) -> tuple[list[int], list[Place]]:
    """The n that the table allows, and the cells used. No more are used than settle it."""
    low, high, used = 3.0, math.inf, list[Place]()
    for label in ("MME", "CFE", "AEE_MME", "AEE_CFE"):
        places = size_places(label, "MLE_MME")
        if high - low < 1 or not table.has(*places):
            continue
        n, error = sample_size(table, label, "MLE_MME")
        if error < n / 4:  # beyond that the ratio is far from linear in its inputs
            low, high, used = max(low, n - 1.5 * error), min(high, n + 1.5 * error), used + places
    if not used or math.ceil(low) > high:
        raise DataError(
            f"{table.name} implies no whole sample size; it needs the loglik, m1 and m2 of MLE_MME "
            "and of an estimator whose log-likelihood is clearly lower"
        )
    return list(range(math.ceil(low), math.floor(high) + 1)), used
