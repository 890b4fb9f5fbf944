"""What a reader of a cell's table should be warned of."""

import re

import numpy as np

from mnk.channels.positions import chosen_positions, selections
from mnk.channels.samples import Channel, Sample
from mnk.errors import DataError
from mnk.inference.assumptions import LIKE_DECIBELS, with_antennas
from mnk.inference.fitting import fit_prepared
from mnk.inference.recording import prepare


def _in_config_words(message: str, antennas: list[int]) -> str:
    """A cell has no key for thinning or for the step."""
    message = re.sub(r" \(y\[::\d+\]\)|; give the step .*", "", with_antennas(message, antennas))
    return message.replace('kind="db"', "kind: db")


def cautions(channel: Channel, sample: Sample) -> list[str]:
    """What the checks of assumptions find in the cell's subcarrier, in the config's words."""
    cell = channel.cell
    place = {p: i for i, p in enumerate(chosen_positions(selections(cell)[0], channel.total))}
    block = channel.coefficients[
        [place[position] for position in sample.positions], :, cell["subcarrier"]
    ]
    kind, amplitudes = cell.get("kind", "amplitudes"), np.abs(block)
    values = {"amplitudes": amplitudes, "powers": amplitudes**2, "db": 20 * np.log10(amplitudes)}[
        kind
    ]
    try:
        found = fit_prepared(prepare(values, kind, normalise=True), "mle", check=True).warnings
    except DataError as error:
        found = (str(error),)
    is_complex = block.imag.any()
    relevant = [m for m in found if not (is_complex and m.startswith(LIKE_DECIBELS))]
    return [*channel.cautions, *(_in_config_words(m, cell["antennas"]) for m in relevant)]
