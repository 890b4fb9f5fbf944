"""Measure how often one estimator's tests reject normalised samples of one population."""

from pathlib import Path
from typing import Any

from mnk.files.plain import write_csv
from mnk.replication.simulation.normalised import draw_trials, normalised_rates


def main(name: str, law: dict[str, Any], estimator: str, trials: int, seed: int, out: Path) -> None:
    write_csv(out, normalised_rates(draw_trials(name, law, trials, seed), estimator))
