"""Verdicts on a printed table from the search for its sample."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import pandas as pd

from mnk.channels.printed_table import Place, PrintedTable
from mnk.channels.search.candidates import SLACK
from mnk.claims.evidence import p_value_error
from mnk.claims.paper import is_its_cell
from mnk.claims.verdicts import REAL_DATA, REBUILT, Check, Entry

OWN_TABLES = "own tables"  # the `part` of a table that is not the paper's


class Recovery(NamedTuple):
    cell: str
    is_the_papers: bool
    table: PrintedTable
    outcome: Mapping[str, Any]  # the search's facts
    values: Mapping[Place, float]  # of the recovered table; empty without a match

    @classmethod
    def of(cls, outcome: Mapping[str, Any], recovered: Mapping[str, pd.DataFrame]) -> "Recovery":
        cell = outcome["cell"]
        rows = recovered[cell["name"]].itertuples() if outcome["confirmed"] else []
        values = {(row.estimator, row.quantity): row.value for row in rows}
        return cls(
            cell["name"], is_its_cell(cell), PrintedTable(*outcome["table"]), outcome, values
        )

    def checks(self, resamples: int) -> Iterator[Check]:
        """The search itself, and each number that it rebuilt. No match is never `differs`."""
        part, name = (REAL_DATA, "detail") if self.is_the_papers else (OWN_TABLES, "recovered")
        confirmed = self.outcome["confirmed"]
        yield Check(
            claim=f"search/{self.cell}",
            group="search",
            part=part,
            basis=REBUILT,
            threshold="1",
            entries=[Entry(1)] * confirmed,
            note=self.outcome["sentence"],
        )
        for (label, quantity), value in self.values.items():
            is_input = [label, quantity] in self.outcome["inputs"]
            if (
                is_input
                or quantity == "elapsed_ms"
                or math.isnan(value)
                or not self.table.has((label, quantity))
            ):
                continue
            printed = self.table.texts[label][quantity]
            error = self.outcome["input_errors"][label].get(quantity, 0)
            se = p_value_error(float(printed), value, resamples) if quantity.endswith("_p") else 0
            yield Check(
                claim=f"{name}_{self.cell}/{label}/measured/{quantity}",
                group="recovered",
                part=part,
                basis=REBUILT,
                published=printed,
                rounding=(1 + SLACK) * (self.table.rounding(quantity) + error),
                entries=[Entry(value, se)],
                note="From the recovered sample.",
            )
