"""Run one of the experiments behind the findings."""

from pathlib import Path

from mnk.files.plain import write_csv
from mnk.replication.simulation.causes import COLUMNS, EXPERIMENTS, Run


def main(experiment: str, replications: int, seed: int, sampler: str, out: Path) -> None:
    write_csv(out, EXPERIMENTS[experiment](Run(replications, seed, sampler)), COLUMNS)
