"""Typeset the table of cases."""

from pathlib import Path
from typing import Any

from mnk.replication.documents.tables import cases_table, write_table


def main(cases: dict[str, Any], tex: Path, html: Path) -> None:
    write_table(cases_table(cases), tex, html)
