"""What a reader of a cell's table should be warned of."""

import re

import numpy as np

from mnk.channels.positions import chosen_positions, selections
from mnk.channels.samples import Channel, Sample
from mnk.errors import DataError
from mnk.inference.assumptions import LIKE_DECIBELS
from mnk.inference.fitting import fit_prepared
from mnk.inference.recording import prepare


def cautions(channel: Channel, sample: Sample) -> list[str]:
    """What the checks of assumptions find in the cell's subcarrier, in the config's words."""
    cell, place = (
        channel.cell,
        {p: i for i, p in enumerate(chosen_positions(selections(channel.cell)[0], channel.total))},
    )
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
    found = tuple(m for m in found if not (m.startswith(LIKE_DECIBELS) and block.imag.any()))
    return [
        *channel.cautions,
        *(re.sub(r" \(y\[::\d+\]\)", "", m).replace('kind="db"', "kind: db") for m in found),
    ]
