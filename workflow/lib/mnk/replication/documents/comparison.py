"""The paper's result tables in its own arrangement, with this run's value below each one."""

import pandas as pd

from mnk.replication import paper
from mnk.replication.claims.verdicts import CROSS_CHECKED, DIFFERS, NOT_CHECKED, REBUILT
from mnk.replication.documents.markup import Rich, estimator, number, parameter, prose, rich
from mnk.replication.documents.tables import Table, Text, column_label, entry_label
from mnk.replication.paper import Key, case_title

_BLOCKS = {  # of the real-data tables, by how a quantity ends
    "_p": "{} p-value",
    "_stat": "{}², as labelled",
}


def _stacked(row: pd.Series) -> Rich:
    """The printed value, and below it the one found."""
    printed = rich(row.published.replace("-", "−"))
    if row.verdict == NOT_CHECKED:
        return printed
    found = rich(number(row.reproduced, len(row.published.partition(".")[2])))
    tex, style = found.tex, "found"
    if row.verdict == DIFFERS:
        tex, style = rf"\textbf{{{tex}}}", "found differs"
    elif row.basis == CROSS_CHECKED:
        tex, style = rf"\textit{{{tex}}}", "found crossed"
    return Rich(
        rf"\begin{{tabular}}[t]{{@{{}}r@{{}}}}{printed.tex}\\[-1pt]\color{{found}}{tex}\end{{tabular}}",
        f'{printed.html}<span class="{style}">{found.html}</span>',
    )


def _measured_label(quantity: str) -> Text:
    for ending, label in _BLOCKS.items():
        if quantity.endswith(ending):
            return prose(label.format(quantity.removesuffix(ending)))
    return {"loglik": "Log-likelihood", "elapsed_ms": "Time (ms)"}.get(quantity) or parameter(
        quantity
    )


def _measured(name: str, rows: dict[Key, pd.Series]) -> Table:
    labels = list(dict.fromkeys(key.estimator for key in rows))
    groups: dict[str, list[list[Text]]] = {}
    for quantity in dict.fromkeys(key.quantity for key in rows):
        block = groups.setdefault(next(filter(quantity.endswith, _BLOCKS), ""), [])
        values = [_stacked(rows[Key(name, label, "measured", quantity)]) for label in labels]
        block.append([_measured_label(quantity), *values])
    notes = ["Above: published."]
    if any(row.basis == REBUILT for row in rows.values()):
        notes.append("Below, upright: rebuilt from the recovered sample.")
    if any(row.basis == CROSS_CHECKED for row in rows.values()):
        notes.append(
            "Below, in italics: cross-checked from other printed cells, without any measurement."
        )
    caption = f"Fits and tests for {paper.SCENARIOS[name.removeprefix('detail_')]}."
    return Table(
        caption,
        "l" + "r" * len(labels),
        ["", *map(estimator, labels)],
        list(groups.values()),
        notes,
    )


def _covariance(name: str, rows: dict[Key, pd.Series]) -> Table:
    first = next(iter(rows))
    columns = list(dict.fromkeys((key.estimator, key.kind) for key in rows))
    quantities = list(dict.fromkeys(key.quantity for key in rows))
    grid: list[list[Text]] = [["", *(column_label(*column) for column in columns)]]
    for quantity in quantities:
        keys = [Key(name, label, kind, quantity) for label, kind in columns]
        grid.append(
            [entry_label(quantity), *(_stacked(rows[key]) if key in rows else "" for key in keys)]
        )
    if len(quantities) <= len(columns):  # the paper turns its tables for two branches on their side
        header, *body = map(list, zip(*grid, strict=True))
        groups = [body[:2], body[2:]]
    else:
        header, *body = grid
        groups = [body[start : start + 3] for start in range(0, len(body), 3)]
    caption = f"{case_title(first.case)}, " + prose(
        f"{columns[0][0]} track: limiting covariances, and n times the simulated ones at "
        f"n = {paper.COVARIANCE_N:,}. Published values are above, and this run’s below."
    )
    return Table(caption, "l" + "r" * (len(header) - 1), header, groups)


def comparison_tables(claims: pd.DataFrame) -> dict[str, Table]:
    by_table: dict[str, dict[Key, pd.Series]] = {}
    for _, row in claims[claims.claim.str.startswith(("cov_", "detail_"))].iterrows():
        key = Key(*row.claim.split("/"))
        by_table.setdefault(key.table, {})[key] = row
    tables = {}
    for name, rows in by_table.items():
        table = (_covariance if name.startswith("cov_") else _measured)(name, rows)
        if any(row.verdict == NOT_CHECKED for row in rows.values()):
            table = table._replace(notes=[*table.notes, "A value alone is not checked."])
        if any(row.verdict == DIFFERS for row in rows.values()):
            table = table._replace(notes=[*table.notes, "A value in bold differs."])
        tables[name] = table
    return tables
