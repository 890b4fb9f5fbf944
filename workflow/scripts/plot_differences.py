"""Draw the standardised differences from the paper."""

from pathlib import Path

from mnk.plots.differences import plot_differences
from mnk.storage.files import read_json
from mnk.storage.tidy import read_tidy


def main(claims: Path, tolerance: Path, out: list[Path]) -> None:
    plot_differences(read_tidy(claims), read_json(tolerance)["allowed_errors"], out)
