"""The paper's tables. Each becomes a booktabs table and an HTML fragment."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mnk.files.plain import write_text
from mnk.replication.documents.markup import (
    Rich,
    estimator,
    italic,
    number,
    parameter,
    prose,
    subscript,
)
from mnk.replication.documents.templates import fill
from mnk.replication.paper import case_title

Text = Rich | str
_BOUND = Rich("$I_1^{-1}$", "<i>I</i><sub>1</sub><sup>−1</sup>")


class Table(NamedTuple):
    caption: Text
    align: str  # per column: l, r, or for wrapped text p (narrow) or w (wide)
    header: Sequence[Text]
    groups: Sequence[Sequence[Sequence[Text]]]  # rows between rules
    notes: Sequence[Text] = ()


def typeset(table: Table, name: str) -> Rich:
    label = Rich(f"tab:{name}", name)  # the schema keeps names harmless
    context = {"table": table, "label": label, "rows": sum(map(len, table.groups))}
    return Rich(fill("table.tex", **context), fill("table.html", **context))


def write_table(table: Table, tex: Path, html: Path) -> None:
    both = typeset(table, tex.stem)
    write_text(tex, both.tex)
    write_text(html, both.html)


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


def column_label(label: str, kind: str) -> Rich:
    if kind != "theory":
        return estimator(label)
    return _BOUND if label == "CRLB" else subscript("Σ", label)


def covariance_table(
    entries: Sequence[Mapping[str, str]], case: str, n: int, replications: int
) -> Table:
    columns = dict.fromkeys((entry["estimator"], entry["kind"]) for entry in entries)
    header: list[Text] = ["Entry", *(column_label(*column) for column in columns)]
    groups: dict[tuple[str, bool], list[list[Text]]] = {}
    for quantity in dict.fromkeys(entry["quantity"] for entry in entries):
        row = [entry for entry in entries if entry["quantity"] == quantity]
        values, errors = (
            [float(entry[key] or "nan") for entry in row] for key in ("value", "mcse")
        )
        digits = (
            0 if any(abs(value) >= 1000 for value in values) else 3
        )  # so that they fit the page
        texts = [
            number(value, digits)
            + (f" ({number(error, digits)})" if entry["kind"] == "empirical" else "")
            for entry, value, error in zip(row, values, errors, strict=True)
        ]
        block = groups.setdefault((quantity[:3], "omega" in quantity), [])
        block.append([entry_label(quantity), *texts])
    caption = f"{case_title(case)}, " + prose(
        f"{entries[0]['estimator']} track: limiting covariances beside n times the simulated"
        f" ones, at n = {n:,}."
    )
    note = (
        f"{replications:,} replications; Monte Carlo standard errors in parentheses. "
        + _BOUND
        + " is the Cramér–Rao bound, the limit for the AEE and the MLE."
    )
    return Table(caption, "lrrrrr", header, list(groups.values()), [note])
