"""Draw the standardised differences from the paper."""

from pathlib import Path

from mnk.files.plain import read_json
from mnk.files.tidy import read_tidy
from mnk.replication.figures.differences import plot_differences


def main(claims: Path, tolerance: Path, out: list[Path]) -> None:
    plot_differences(read_tidy(claims), read_json(tolerance)["allowed_errors"], out)
