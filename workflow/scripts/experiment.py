"""Run one of the experiments behind the findings."""

from pathlib import Path

from mnk.simulation.causes import COLUMNS, EXPERIMENTS, Run
from mnk.storage.files import write_csv


def main(experiment: str, replications: int, seed: int, sampler: str, out: Path) -> None:
    write_csv(out, EXPERIMENTS[experiment](Run(replications, seed, sampler)), COLUMNS)
