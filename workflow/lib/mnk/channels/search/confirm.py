"""Confirm or reject a candidate by printed numbers that took no part in finding it."""

from typing import NamedTuple

import numpy as np

from mnk.channels.detail import fitted_values
from mnk.channels.printed_table import Place, PrintedTable, shape_places
from mnk.channels.search.candidates import SLACK
from mnk.errors import DataError
from mnk.inference.bootstrap import statistics
from mnk.inference.discrepancy import PAPER_STATISTICS, STATISTICS
from mnk.inference.methods import PAPER, TRACKS
from mnk.model.increments import from_values
from mnk.model.likelihood import MIN_M1, shapes
from mnk.types import Flags, Floats

# The MME's track does not depend on the unit, which the table does not print.
WITNESSES = [(label, f"{name}_stat") for label in TRACKS["MME"] for name in PAPER_STATISTICS]
SCALE_PLACES = [*shape_places("MME"), ("MLE_MME", "loglik")]


def check_table(table: PrintedTable) -> None:
    """Refuse a table from which no sample could be found and confirmed."""
    table.values(*SCALE_PLACES, *shape_places("MLE_MME"), *WITNESSES)
    for label in ("MME", "MLE_MME"):
        if not MIN_M1 < table.m(label)[0] < table.m(label)[1]:
            raise DataError(f"{table.name}: {label} is on a bound, so it identifies no sample")


def _values(powers: Floats, places: list[Place]) -> Floats:
    """The cells of a detail table that need no bootstrap."""
    sample, found = from_values(powers, "powers"), {}
    for label in {label for label, _ in places}:
        row = fitted_values(label, powers)
        observed = statistics(
            sample, shapes(np.array([row["m1"], row["m2"]])), powers.sum() / len(powers)
        )
        found[label] = row | {
            f"{name}_stat": v for name, v in zip(STATISTICS, observed, strict=True)
        }
    return np.array([found[label][quantity] for label, quantity in places])


def _rescaled(powers: Floats, inputs: Floats) -> Floats:
    """With the printed MME's shares, and the unit that gives the MLE's printed log-likelihood."""
    shared = powers / powers.mean(axis=0) * shapes(inputs[:2]) / inputs[1]
    (loglik,) = _values(shared, SCALE_PLACES[2:])
    return shared * np.exp((loglik - inputs[2]) / len(powers))


def agree(table: PrintedTable, places: list[Place], values: Floats, errors: Floats) -> bool:
    rounding = np.array([table.rounding(quantity) for _, quantity in places])
    allowed = (1 + SLACK) * (rounding + errors) + 1e-9
    return bool((np.abs(values - table.values(*places)) <= allowed).all())


class Scaled(NamedTuple):
    powers: Floats  # (n, 2), as they were fitted
    over: str | None  # the positions that normalise them; None if the printed numbers must

    def rebuild(self, table: PrintedTable, places: list[Place]) -> tuple[Floats, Floats]:
        """Values, and the most that the rounding of the inputs can move them."""
        if self.over:
            return _values(self.powers, places), np.zeros(len(places))
        return table.apply(
            lambda inputs: _values(_rescaled(self.powers, inputs), places), SCALE_PLACES
        )

    def is_confirmed(self, table: PrintedTable) -> bool:
        return agree(table, WITNESSES, *self.rebuild(table, WITNESSES))

    def input_errors(self, table: PrintedTable) -> dict[str, dict[str, float]]:
        quantities = ["loglik", "m1", "m2", *(f"{name}_stat" for name in PAPER_STATISTICS)]
        places = [(label, quantity) for label in PAPER for quantity in quantities]
        errors = np.nan_to_num(self.rebuild(table, places)[1]).reshape(len(PAPER), -1).tolist()
        return {
            label: dict(zip(quantities, row, strict=True))
            for label, row in zip(PAPER, errors, strict=True)
        }


def scale(table: PrintedTable, powers: Floats, kept: Flags) -> Scaled:
    """Normalise a start's `powers`, (positions, 2), in the simplest way that fits the table."""
    for over, rows in [
        ("the positions kept", kept),
        ("all the positions, before any was left out", np.ones_like(kept)),
        ("the positions with no zero, before others were left out", (powers > 1e-20).all(axis=1)),
    ]:
        scaled = Scaled(powers[kept] / powers[rows | kept].mean(axis=0), over)
        if agree(table, SCALE_PLACES, *scaled.rebuild(table, SCALE_PLACES)):
            return scaled
    return Scaled(_rescaled(powers[kept], table.values(*SCALE_PLACES)), None)
