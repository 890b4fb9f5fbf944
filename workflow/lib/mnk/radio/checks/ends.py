"""What the ends of the readings show, whatever the law of fading: impossible values, and piles."""

from collections.abc import Iterator

import numpy as np

from mnk.findings import Finding
from mnk.radio.checks.view import View
from mnk.radio.rounded import Tally
from mnk.types import Flags, Floats
from mnk.wording import Options

_CODES = (0, 127, 128, 255, 999)  # with either sign, the usual ones for no reading
_APART = 10  # dB from the nearest reading, or the interquartile range if that is more
_LONE_FADE = 3  # times that; one Rayleigh log in a thousand has its deepest fade further apart
_FAR = 60  # dB from the median; real readings were seen up to 47 above it and 38 below
_QUARTILE_RANGES = (12, 3)  # below and above the median, within which even wide fading stays
_LEVELS_OF_A_BLOCKAGE = 3
_SMALLEST_PILE = 8  # rows
_FEW_LEVELS = 5  # a steady link has most of its readings on one of them


def _quartiles(decibels: Floats, counts: np.ndarray, is_code: Flags) -> Floats:
    """Without the codes and the two outermost levels, since a marker may fill most of a log."""
    weights = counts * ~is_code
    if np.count_nonzero(weights) > 2:
        weights[[0, -1]] = 0
    up_to = weights.cumsum()
    return decibels[up_to.searchsorted(up_to[-1] * np.array([0.25, 0.5, 0.75]))]


def _impossible_levels(view: View) -> dict[int, Flags]:
    """By branch, those that are apart from the readings around its median, and far or a code."""
    are_codes = [np.isin(np.abs(levels), _CODES) for levels, _ in view.readings]
    per_decade, found = {"db": 0, "powers": 10}.get(view.sample.kind, 20), dict[int, Flags]()
    decibels = [per_decade * np.log10(own) if per_decade else own for own, _ in view.readings]
    counts = [branch.counts for branch in view.readings]
    lower, medians, upper = np.transpose([*map(_quartiles, decibels, counts, are_codes)])
    # A short log can look narrow by chance, so it gets a margin, and its widest branch counts.
    spread = (upper - lower).max() * (1 + 16 / view.n)
    below, above = np.maximum(_FAR, spread * np.array(_QUARTILE_RANGES))
    lone_fade = _LONE_FADE + np.log(len(counts)) / 2  # more branches give it more chances
    for j, (own, median) in enumerate(zip(decibels, medians, strict=True)):
        if not (is_suspect := are_codes[j] | (own < median - below) | (own > median + above)).any():
            continue
        is_lone_fade = (own < median) & (counts[j] == 1)
        widest_gaps = max(_APART, spread) * np.where(is_lone_fade, lone_fade, 1)
        cluster = np.concatenate([[0], np.diff(own) > widest_gaps[:-1]]).cumsum()
        # A blockage spreads over several low levels, unlike a marker.
        is_blocked = (own < median) & (np.bincount(cluster)[cluster] >= _LEVELS_OF_A_BLOCKAGE)
        is_apart = (cluster != cluster[own.searchsorted(median)]) & ~is_blocked
        # A log of one value has no readings to be apart from.
        found[j] = is_suspect & (is_apart | (not view.names))
    return {j: levels for j, levels in found.items() if levels.any()}


def _piles_up(counts: np.ndarray) -> bool:
    """On the first level. Fading thins out towards its ends, however its rows depend."""
    return len(counts) > _FEW_LEVELS and counts[0] >= max(_SMALLEST_PILE, 2 * counts[1:4].max() + 1)


def faults_at_the_ends(view: View) -> Iterator[Finding]:
    if view.sample.is_cumulated:  # its columns are no readings of one branch
        return
    possible, values = list(view.readings), list[float]()
    for j, found in (impossible := _impossible_levels(view)).items():
        values = sorted({*values, *possible[j].levels[found].tolist()})
        possible[j] = Tally(possible[j].levels[~found], possible[j].counts[~found])
    if impossible:
        seen = {"values": values, "rows": np.isin(view.sample.given, values).any(axis=1).sum()}
        yield Finding("impossible", seen, tuple(impossible), Options(missing=values))
    for code, inwards in [("floor", slice(None)), ("ceiling", slice(None, None, -1))]:
        piled = [j for j, own in enumerate(possible) if _piles_up(own.counts[inwards])]
        if piled:
            levels = sorted({possible[j].levels[inwards][0] for j in piled})
            yield Finding(code, {"values": levels}, tuple(piled))
