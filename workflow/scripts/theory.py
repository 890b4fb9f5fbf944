"""Compare each formula of the paper with first principles."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.claims.theory.results import check_theory


def main(out: Path) -> None:
    write_csv(out, check_theory())
