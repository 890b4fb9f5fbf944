"""Draw the standardised differences from the paper."""

from pathlib import Path

from mnk.io.files import read_json
from mnk.io.tidy import read_tidy
from mnk.plots.differences import plot_differences


def main(claims: Path, tolerance: Path, out: list[Path]) -> None:
    plot_differences(read_tidy(claims), read_json(tolerance)["allowed_errors"], out)
