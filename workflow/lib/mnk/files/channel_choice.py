"""Choose the antennas and the subcarrier of a channel that has been opened."""

import numpy as np

from mnk.errors import DataError
from mnk.files.arrays import ChannelArray
from mnk.files.readings import Readings
from mnk.files.request import Request
from mnk.limits import check_size
from mnk.model.validation import FOR_DECIBELS
from mnk.wording import Notes, Options, Refusal, counted


def _axes_note(channel: ChannelArray) -> str:
    roles = [axis if isinstance(axis, str) else f"fixed at {axis}" for axis in channel.layout.axes]
    if channel.layout.iq:
        roles.append("real and imaginary parts")
    pooled = ", and pooled the positions" if roles.count("position") > 1 else ""
    return f"took its axes for {', '.join(roles)}{pooled}"


def _check_choice(channel: ChannelArray, request: Request) -> None:
    positions, antennas, subcarriers = channel.shape
    subcarrier = request.subcarrier
    first = Options(subcarrier=0)
    if subcarrier and "subcarrier" not in channel.layout.axes:
        raise Refusal("none of its axes is named subcarrier, so use ", first)
    if (subcarrier is None and subcarriers > 1) or (subcarrier or 0) >= subcarriers:
        choice = f"choose one of its subcarriers 0 to {subcarriers - 1}, as in "
        raise Refusal(channel.on_negatives, choice, first)
    if (last := max(request.antennas or [0])) >= antennas:
        raise DataError(f"it has antennas 0 to {antennas - 1}, and no antenna {last}")
    if request.columns:
        raise Refusal("a channel has no columns; choose its branches with ", Options("antennas"))
    if request.skip >= positions:
        raise Refusal(Options("skip"), f" passes the last of its {positions:,} positions")


def channel_readings(channel: ChannelArray, request: Request, notes: Notes) -> Readings:
    _check_choice(channel, request)
    subcarrier = request.subcarrier or 0
    positions, antennas, subcarriers = channel.shape
    chosen = request.antennas or list(range(antennas))
    check_size(positions, len(chosen))
    values = np.concatenate([block[:, chosen, subcarrier] for block in channel.blocks()])
    may_be_parts = channel.on_negatives and request.kind != "db"
    if may_be_parts and not np.isin(values[values < 0], request.missing).all():
        raise Refusal("it holds negative numbers; ", channel.on_negatives, FOR_DECIBELS)
    used = [f"positions {request.skip} to {positions - 1}"]
    if "antenna" in channel.layout.axes or antennas > 1:
        used.append(f"{counted('antenna', 'antennas', chosen)} of its {antennas}")
    if "subcarrier" in channel.layout.axes:
        used.append(f"subcarrier {subcarrier} of its {subcarriers}")
    notes += [_axes_note(channel), f"used {'; '.join(used)}"]
    rows, names = np.arange(request.skip, positions), [f"antenna {index}" for index in chosen]
    return Readings(values[request.skip :], rows, "position", names, chosen)
