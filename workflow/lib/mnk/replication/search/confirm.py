"""Confirm or reject a candidate by printed numbers that took no part in finding it."""

from typing import NamedTuple

import numpy as np

from mnk.errors import DataError
from mnk.inference.bootstrap import statistics
from mnk.inference.discrepancy import PAPER_STATISTICS, STATISTICS
from mnk.inference.methods import PAPER, TRACKS
from mnk.model.increments import from_values
from mnk.model.likelihood import MIN_M1, shapes
from mnk.replication.dataset.detail import fitted_values
from mnk.replication.search.absent import is_present
from mnk.replication.search.candidates import SLACK
from mnk.replication.search.printed_table import Place, PrintedTable, shape_places
from mnk.types import Flags, Floats

# The MME's track does not depend on the unit, which the table does not print.
WITNESSES = [(label, f"{name}_stat") for label in TRACKS["MME"] for name in PAPER_STATISTICS]
# These fix each branch's scale: the MME gives their shares, and a log-likelihood the unit.
_UNIT_PLACE = ("MLE_MME", "loglik")
SCALE_PLACES = [*shape_places("MME"), _UNIT_PLACE]
_ARITHMETIC_ERROR = 1e-9


def check_table(table: PrintedTable) -> None:
    """Refuse a table from which no sample could be found and confirmed."""
    if table.branches not in (0, 2):  # with no shape at all, the next check names one
        raise DataError(
            f"{table.name} is of {table.branches} branch{'es' if table.branches > 1 else ''},"
            " and the search can find only samples of two"
        )
    table.require(*SCALE_PLACES, *shape_places("MLE_MME"), *WITNESSES)
    for label in ("MME", "MLE_MME"):
        m1, m2 = table.m(label)
        if not MIN_M1 < m1 < m2:
            raise DataError(f"{table.name}: {label} is on a bound, so it identifies no sample")


def _column(powers: Floats, label: str) -> dict[str, float]:
    """An estimator's cells in a detail table, apart from those that need a bootstrap."""
    fitted = fitted_values(label, powers)
    alpha, omega = shapes(np.array([fitted["m1"], fitted["m2"]])), powers.sum() / len(powers)
    observed = statistics(from_values(powers, "powers"), alpha, omega)
    return fitted | {f"{name}_stat": v for name, v in zip(STATISTICS, observed, strict=True)}


def _values(powers: Floats, places: list[Place]) -> Floats:
    labels = {label for label, _ in places}
    columns = {label: _column(powers, label) for label in labels}
    return np.array([columns[label][quantity] for label, quantity in places])


def _rescaled(powers: Floats, inputs: Floats) -> Floats:
    """With the printed MME's shares, and the unit that gives the MLE's printed log-likelihood."""
    mme, printed_loglik = inputs[:2], inputs[2]
    shared = powers / powers.mean(axis=0) * shapes(mme) / mme[1]
    (loglik,) = _values(shared, [_UNIT_PLACE])
    # Multiplying both powers by c lowers the log-likelihood of Y by n log c.
    return shared * np.exp((loglik - printed_loglik) / len(powers))


def agree(table: PrintedTable, places: list[Place], values: Floats, errors: Floats) -> bool:
    rounding = np.array([table.rounding(quantity) for _, quantity in places])
    allowed = (1 + SLACK) * (rounding + errors) + _ARITHMETIC_ERROR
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
        errors = {}
        for label in PAPER:
            _, moved = self.rebuild(table, [(label, quantity) for quantity in quantities])
            errors[label] = dict(zip(quantities, np.nan_to_num(moved).tolist(), strict=True))
        return errors


def scale(table: PrintedTable, powers: Floats, kept: Flags) -> Scaled:
    """Normalise a start's `powers`, (positions, 2), in the simplest way that fits the table."""
    without_zeros = is_present(powers).all(axis=1)
    for over, rows in [
        ("the positions kept", kept),
        ("all the positions, before any was left out", np.ones_like(kept)),
        ("the positions with no zero, before others were left out", without_zeros),
    ]:
        scaled = Scaled(powers[kept] / powers[rows | kept].mean(axis=0), over)
        if agree(table, SCALE_PLACES, *scaled.rebuild(table, SCALE_PLACES)):
            return scaled
    return Scaled(_rescaled(powers[kept], table.values(*SCALE_PLACES)), None)
