"""Compare each formula of the paper with first principles."""

from pathlib import Path

from mnk.claims.theory.results import check_theory
from mnk.storage.files import write_csv


def main(out: Path) -> None:
    write_csv(out, check_theory())
