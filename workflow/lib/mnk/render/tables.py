"""The layout of the paper's tables. Each becomes a booktabs table and an HTML fragment."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from mnk.model.errors import listing
from mnk.render.markup import Rich, estimator, italic, number, parameter, prose, rich, subscript
from mnk.render.templates import render
from mnk.study.labels import PAPER, case_title, cell_title

Text = Rich | str


class Table(NamedTuple):
    caption: Text
    align: str  # per column: l, r, or p for wrapped text
    header: Sequence[Text]
    groups: Sequence[Sequence[Sequence[Text]]]  # rows between rules
    notes: Sequence[Text] = ()


def write_table(table: Table, templates: Sequence[Path], outputs: Sequence[Path]) -> None:
    label = Rich(f"tab:{outputs[0].stem}", outputs[0].stem)  # the schema keeps names harmless
    for template, output in zip(templates, outputs, strict=True):
        render(template, output, table=table, label=label, rows=sum(map(len, table.groups)))


def cases_table(cases: Mapping[str, Any]) -> Table:
    rows = [
        [
            case_title(name).removeprefix("Case "),
            str(len(case["m"])),
            f"({', '.join(str(float(m)) for m in case['m'])})",
            str(float(case["omega"])),
            case.get("description", ""),
        ]
        for name, case in cases.items()
    ]
    header: list[Text] = ["Case", italic("k"), italic("m"), parameter("omega"), "Description"]
    wraps = ["p" if max(len(row[column]) for row in rows) > 26 else "l" for column in (2, 4)]
    return Table("The simulated cases.", "lr{}r{}".format(*wraps), header, [rows])


def entry_label(quantity: str) -> Rich:
    """Var(m_1) for var(m1), and Cov(m_1, Ω_k) for cov(m1;omega)."""
    function, _, arguments = quantity.rstrip(")").partition("(")
    first, *second = map(parameter, arguments.split(";"))
    return f"{function.title()}(" + (first + ", " + second[0] if second else first) + ")"


def covariance_table(cells: pd.DataFrame, case: str, n: int, replications: int) -> Table:
    columns = list(cells.groupby(["estimator", "kind"], sort=False))
    header: list[Text] = ["Entry"]
    for (label, kind), _ in columns:
        limit = Rich("$I_1^{-1}$", "<i>I</i><sub>1</sub><sup>−1</sup>")
        if label != "CRLB":
            limit = subscript("Σ", label)
        header.append(limit if kind == "theory" else estimator(label))
    groups: dict[tuple[str, bool], list[list[Text]]] = {}
    for quantity, row in cells.groupby("quantity", sort=False):
        digits = 3 if row.value.abs().max() < 1000 else 0  # so that large shapes fit the page
        values = [
            number(c.value, digits)
            + (f" ({number(c.mcse, digits)})" if c.kind == "empirical" else "")
            for c in row.itertuples()
        ]
        block = groups.setdefault((quantity[:3], "omega" in quantity), [])
        block.append([entry_label(quantity), *values])
    caption = f"{case_title(case)}, " + prose(
        f"{cells.estimator.iloc[0]} track: limiting covariances beside n times the simulated ones, "
        f"at n = {n:,}."
    )
    note = (
        f"{replications:,} replications; Monte Carlo standard errors in parentheses. "
        + header[3]
        + " is the Cramér–Rao bound, the limit for the AEE and the MLE."
    )
    return Table(caption, "lrrrrr", header, list(groups.values()), [note])


def _sample_notes(facts: Mapping[str, Any], is_paper_cell: bool) -> list[Text]:
    cell = facts["cell"]
    source = cell["source"].rpartition("/")[2].removeprefix("mamimo:").removeprefix("standin:")
    notes: list[Text] = [
        f"Source: {source}, at {cell['positions']} positions evenly spaced over its "
        f"{facts['total']:,}. Indices count from 0."
    ]
    if cell["source"].startswith("mamimo:"):
        notes.append("Data: De Bast and Pollin, DOI 10.21227/nr6k-8r78.")
    if is_paper_cell:
        notes.append(
            "The paper names neither its positions nor its antennas. These are this project’s "
            "choice, so the values differ from the printed ones."
        )
    if wider := cell.get("normalise_over"):
        notes.append(f"Powers are normalised by their mean over {wider:,} positions.")
    for key, reason in [
        ("zeros", "for a coefficient of exactly zero"),
        ("outliers", "as outlying"),
    ]:
        if left_out := facts[key]:
            noun = "position" if len(left_out) == 1 else "positions"
            notes.append(f"Left out {reason}: {noun} {listing(left_out, 20)}.")
    return notes


def detail_table(
    detail: pd.DataFrame, facts: Mapping[str, Any], resamples: int, is_paper_cell: bool
) -> Table:
    cell = facts["cell"]
    values = detail.pivot(index="quantity", columns="estimator", values="value")[list(PAPER)]
    flags = values.reindex(["degenerate", "failed_refits"]).fillna(0)
    degenerate, undefined = flags.loc["degenerate"] > 0, values.loc["m1"].isna()

    def row(title: Text, quantity: str, digits: int = 4) -> list[Text]:
        return [title, *(number(value, digits) for value in values.loc[quantity])]

    shapes = [f"m{j + 1}" for j in range(len(cell["antennas"]))]
    groups = [
        [
            row("Log-likelihood", "loglik"),
            *(row("Estimated " + parameter(name), name) for name in shapes),
            row("CPU time (ms)", "elapsed_ms", 2),
        ],
        [row(prose(f"{name} p-value"), f"{name}_p") for name in ("SD", "CD", "WD")],
        [row(f"{name} statistic", f"{name}_stat") for name in ("SD", "CD", "WD")],
    ]
    marks = degenerate.map({True: "†", False: ""}) + undefined.map({True: "‡", False: ""})
    notes = [
        *_sample_notes(facts, is_paper_cell),
        prose(
            "The statistics are the square roots of SD², CD² and WD², with p-values from "
            f"{resamples:,} bootstrap resamples. The MLEs use Newton steps."
        ),
    ]
    if degenerate.any():
        notes.append(
            "†Degenerate: a shape increment was projected to its floor. A bootstrap from such a "
            "fit means nothing, so " + prose("its p-values are blank.")
        )
    if undefined.any():
        notes.append("‡Undefined: the estimator divides by zero on this sample.")
    if failed := flags.loc["failed_refits"].sum():
        notes.append(f"{failed:.0f} resamples had no refit and count as exceedances.")
    caption = rich(f"{cell_title(cell['name'])}: ") + prose(
        f"fits and tests on subcarrier {cell['subcarrier']}, antennas "
        f"{listing(cell['antennas'])}, n = {len(facts['positions'])}."
    )
    header = ["", *(estimator(label) + marks[label] for label in PAPER)]
    return Table(caption, "lrrrrrr", header, groups, notes)
