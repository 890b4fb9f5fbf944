"""A printed table of fits, and what it implies about the sample behind it."""

import csv
import math
import re
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from mnk.errors import DataError
from mnk.inference.methods import PAPER
from mnk.model.likelihood import mean_loglik, shapes
from mnk.model.special import digamma_gap
from mnk.model.summaries import Summary
from mnk.replication.paper import Published, table_title
from mnk.types import Floats

Place = tuple[str, str]  # an estimator's label and a quantity
SHAPES = ("m1", "m2")
# The rows of a detail table that describe a run. No sample can be asked to give them again.
ABOUT_THE_RUN = ("elapsed_ms", "degenerate", "failed_refits", "resample_size")
_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][-+]?\d\d?)?")
# Six decimals. Later digits show how a fit was computed, and not which sample it had.
_FINEST_ROUNDING = 5e-7
_SMALLEST_SAMPLE = 3


def half_unit(printed: str) -> float:
    """The most that rounding to the printed digits can have moved a number."""
    digits, _, exponent = printed.lower().partition("e")
    decimals = len(digits.partition(".")[2])
    return 0.5 * 10.0 ** (int(exponent or 0) - decimals)


def shape_places(*labels: str) -> list[Place]:
    return [(label, name) for label in labels for name in SHAPES]


class PrintedTable(NamedTuple):
    name: str
    # By estimator and quantity. They stay text, so that their digits are known.
    texts: Mapping[str, Mapping[str, str]]

    def to_json(self) -> dict[str, Any]:
        return self._asdict()

    @classmethod
    def from_json(cls, stored: dict[str, Any] | list[Any]) -> "PrintedTable":
        """An earlier release stored the two fields as a list."""
        return cls(**stored) if isinstance(stored, dict) else cls(*stored)

    @property
    def branches(self) -> int:
        """One for each of m1, m2 and so on."""
        quantities = {quantity for column in self.texts.values() for quantity in column}
        return max((int(q[1:]) for q in quantities if re.fullmatch(r"m\d+", q)), default=0)

    def has(self, *places: Place) -> bool:
        return all(quantity in self.texts.get(label, {}) for label, quantity in places)

    def require(self, *places: Place) -> None:
        for label, quantity in places:
            if not self.has((label, quantity)):
                raise DataError(f"{self.name} lacks the {quantity} of {label}")

    def values(self, *places: Place) -> Floats:
        self.require(*places)
        return np.array([float(self.texts[label][quantity]) for label, quantity in places])

    def m(self, label: str) -> Floats:
        return self.values(*shape_places(label))

    def rounding(self, quantity: str) -> float:
        """From the row's longest value, because a spreadsheet drops trailing zeros."""
        row = [column[quantity] for column in self.texts.values() if quantity in column]
        return max(min(map(half_unit, row)), _FINEST_ROUNDING)

    def apply(
        self, formula: Callable[[Floats], Floats], places: Sequence[Place]
    ) -> tuple[Floats, Floats]:
        """A formula of printed numbers, and the most that their rounding can move it."""
        inputs = self.values(*places)
        value = formula(inputs)
        nudges = np.diag([self.rounding(quantity) for _, quantity in places])  # one input each
        shifts = [np.abs(formula(inputs + nudge) - value) for nudge in nudges]
        return value, np.sum(shifts, axis=0)


def published_table(published: Published, cell: str) -> PrintedTable:
    texts: dict[str, dict[str, str]] = {}
    for key, text in published.items():
        if key.table == f"detail_{cell}":
            texts.setdefault(key.estimator, {})[key.quantity] = text
    return PrintedTable(f"the published {table_title(f'detail_{cell}')}", texts)


def read_printed(path: Path) -> PrintedTable:
    """A CSV file of estimator,quantity,value. An empty value is a cell that was left blank."""
    with path.open(newline="", encoding="utf-8-sig", errors="replace") as stream:
        rows = [[field.strip() for field in row] for row in csv.reader(stream)]
    if not rows or rows[0] != ["estimator", "quantity", "value"]:
        raise DataError(f"{path} must have the columns estimator,quantity,value")
    texts: dict[str, dict[str, str]] = {}
    for line, row in enumerate(rows[1:], start=2):
        if not any(row):
            continue
        if len(row) != 3 or row[0] not in PAPER or (row[2] and not _NUMBER.fullmatch(row[2])):
            raise DataError(
                f"{path}, line {line}: expected one of {', '.join(PAPER)}, a quantity and a decimal"
                " number"
            )
        label, quantity, value = row
        column = texts.setdefault(label, {})
        if quantity in column:
            raise DataError(f"{path}, line {line}: the {quantity} of {label} appears twice")
        if value and quantity not in ABOUT_THE_RUN:
            column[quantity] = value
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


class ImpliedSize(NamedTuple):
    n: float
    error: float  # the most that the table's rounding can move it


def sample_size(table: PrintedTable, label: str, maximum: str) -> ImpliedSize:
    """A difference of log-likelihoods is n times a function of the two estimates."""

    def ratio(inputs: Floats) -> Floats:
        (loglik, best_loglik), m, best_m = inputs.reshape(3, 2)
        return (best_loglik - loglik) / loss_per_row(m, best_m)

    with np.errstate(divide="ignore", invalid="ignore"):
        n, error = table.apply(ratio, size_places(label, maximum))
    if not np.isfinite(n + error):  # a degenerate fit says nothing
        return ImpliedSize(0.0, math.inf)
    return ImpliedSize(float(n), float(error))


class PossibleSizes(NamedTuple):
    sizes: list[int]
    inputs: list[Place]  # the printed numbers that gave them


def possible_sizes(table: PrintedTable) -> PossibleSizes:
    """The n that the table allows. No more of its numbers are used than settle it."""
    low, high = float(_SMALLEST_SAMPLE), math.inf
    inputs: list[Place] = []
    for label in ("MME", "CFE", "AEE_MME", "AEE_CFE"):
        places = size_places(label, "MLE_MME")
        is_settled = high - low < 1
        if is_settled or not table.has(*places):
            continue
        n, error = sample_size(table, label, "MLE_MME")
        if error < n / 4:  # beyond that the ratio is far from linear in its inputs
            low, high = max(low, n - 1.5 * error), min(high, n + 1.5 * error)
            inputs += places
    if not inputs or math.ceil(low) > high:
        raise DataError(
            f"{table.name} implies no whole sample size; it needs the loglik, m1 and m2 of MLE_MME "
            "and of an estimator whose log-likelihood is clearly lower"
        )
    return PossibleSizes(list(range(math.ceil(low), math.floor(high) + 1)), inputs)
