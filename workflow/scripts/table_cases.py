"""Typeset the table of cases."""

from pathlib import Path
from typing import Any

from mnk.render.tables import cases_table, write_table


def main(templates: list[Path], cases: dict[str, Any], out: list[Path]) -> None:
    write_table(cases_table(cases), templates, out)
