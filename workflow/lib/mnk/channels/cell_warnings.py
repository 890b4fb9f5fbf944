"""What a reader of a cell's table should be warned of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from mnk.channels.positions import chosen_positions, selections
from mnk.channels.samples import Channel, Sample
from mnk.errors import DataError
from mnk.inference.fitting import fit_prepared
from mnk.inference.recording import prepare
from mnk.wording import Dialect, counted


@dataclass
class _ConfigDialect(Dialect):
    antennas: Sequence[int]

    def option(self, name: str, value: object = True) -> str:
        """Of the options of a fit, a cell has only its kind."""
        return f"kind: {value}" if name == "kind" else ""

    def branches(self, *indices: int) -> str:
        return counted("antenna", "antennas", [self.antennas[index] for index in indices])


def cell_warnings(channel: Channel, sample: Sample) -> list[str]:
    """What the checks of assumptions find in the cell's subcarrier, in the config's words."""
    cell = channel.cell
    place = {p: i for i, p in enumerate(chosen_positions(selections(cell)[0], channel.total))}
    rows = [place[position] for position in sample.positions]
    block = channel.coefficients[rows, :, cell["subcarrier"]]
    kind, amplitudes = cell.get("kind", "amplitudes"), np.abs(block)
    forms = {"amplitudes": amplitudes, "powers": amplitudes**2, "db": 20 * np.log10(amplitudes)}
    try:
        prepared = prepare(forms[kind], kind, normalise=True, from_complex=bool(block.imag.any()))
        dialect = _ConfigDialect(cell["antennas"])
        found = fit_prepared(prepared, "mle", check=True, dialect=dialect).warnings
    except DataError as error:
        found = (str(error),)
    return [*channel.cautions, *found]
