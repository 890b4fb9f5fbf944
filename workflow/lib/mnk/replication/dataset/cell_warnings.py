"""What a reader of a cell's table should be warned of."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from mnk.errors import DataError
from mnk.inference.methods import PAPER
from mnk.radio.fitting import fit_prepared
from mnk.radio.recording import Prepared
from mnk.replication.dataset.samples import Channel, Sample, as_measured, as_prepared
from mnk.types import Floats
from mnk.wording import Dialect, counted


@dataclass
class ConfigDialect(Dialect):
    antennas: Sequence[int]
    outage = "the cell's table of outages"

    def option(self, name: str, value: object) -> str:
        """Of the options of a fit, a cell has only its kind."""
        return f"kind: {value}" if name == "kind" else ""

    def branches(self, *indices: int) -> str:
        return counted("antenna", "antennas", [self.antennas[index] for index in indices])


def cell_warnings(channel: Channel, sample: Sample) -> list[str]:
    """What the checks of assumptions find in the cell's subcarrier, in the config's words."""
    try:
        prepared = as_measured(channel, sample.positions, sample.zeros, normalise=True)
        prepared = prepared._replace(dialect=ConfigDialect(channel.cell["antennas"]))
        found = fit_prepared(prepared, "mle", check=True, resampled=True).warnings
    except DataError as error:
        found = (str(error),)
    return [*channel.cautions, *found]


def fit_cautions(prepared: Prepared, method: str) -> list[str]:
    """What the library says of this method's own estimate, such as a CFE near its pole.

    They name no method, so that a note can join equal ones. A table marks a degenerate fit itself.
    """
    try:
        findings = fit_prepared(prepared, method, check=False)._findings
        return [
            each.in_general(ConfigDialect(())) for each in findings if each.code != "degenerate"
        ]
    except DataError as error:
        return [str(error)]


def estimators_by_caution(powers: Floats, resolution: float) -> dict[str, list[str]]:
    """What the library says of the six fits, and of which of them it says so."""
    if not len(powers):
        return {}
    prepared, found = as_prepared(powers, resolution), defaultdict(list)
    for label in PAPER:
        for caution in fit_cautions(prepared, label):
            found[caution].append(label)
    return found
