"""Run a search, and say what came of it."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from mnk.channels.arrays import ChannelArray
from mnk.channels.cells import Cell
from mnk.channels.extract import MissingSnapshots
from mnk.channels.printed_table import PrintedTable, possible_sizes, shape_places
from mnk.channels.search.candidates import Candidate, Fingerprint, candidates
from mnk.channels.search.confirm import SCALE_PLACES, Scaled, check_table, scale
from mnk.channels.search.outliers import explain
from mnk.channels.search.space import Space, search_space
from mnk.errors import listing
from mnk.types import Floats, Row

COLUMNS = ["match", "subcarrier", "antennas", "positions", "left_out", "spacing", "miss", "reason"]
_ABSENT = 1e-30  # stands for a zero or a gap: far from any fingerprint unless it is left out


class Tested(NamedTuple):
    candidate: Candidate
    at_start: Floats  # the pair's powers at every position of the start
    scaled: Scaled
    confirmed: bool

    @property
    def left_out(self) -> list[int]:
        return sorted(set(self.candidate.start.positions) - set(self.candidate.positions))

    def row(self) -> Row:
        found = self.candidate
        reason = "the statistics agree" if self.confirmed else "the statistics differ"
        values = [
            "confirmed" if self.confirmed else "rejected",
            found.subcarrier,
            *(
                " ".join(map(str, items))
                for items in (found.antennas, found.positions, self.left_out)
            ),
            found.start.spacing,
            float(f"{found.miss:.3g}"),
            reason if found.miss <= 1 else "the nearest miss: the estimates differ",
        ]
        return dict(zip(COLUMNS, values, strict=True))

    def describe(self) -> str:
        found, start = self.candidate, self.candidate.start
        without = f", without {listing(self.left_out, 20)}" if self.left_out else ""
        return (
            f"antennas {found.antennas[0]} and {found.antennas[1]} on subcarrier"
            f" {found.subcarrier}, at {len(start.positions)} positions spaced by"
            f" {start.spacing}{without}"
        )

    def explain(self) -> str:
        over = self.scaled.over
        normalisation = (
            f"Each power is divided by its mean over {over}."
            if over
            else (
                "No usual normalisation fits, so the powers are scaled to the printed MME and"
                " log-likelihood."
            )
        )
        if not self.left_out:
            return normalisation
        rule = explain(self.at_start.T, ~self.candidate.kept)
        reason = (
            f"Those left out are the ones where {rule}."
            if rule
            else "No simple rule explains those left out."
        )
        return f"{reason} {normalisation}"

    def samples(self) -> dict[str, dict[str, Any]]:
        """By table: the one recovered, and the same with nothing left out but zeros."""
        usable = (self.at_start > 1e-20).all(axis=1)
        positions = np.array(self.candidate.start.positions)
        whole = self.at_start[usable] / self.at_start[usable].mean(axis=0)
        return {
            "recovered": {
                "positions": self.candidate.positions,
                "powers": self.scaled.powers.tolist(),
                "zeros": [],
            },
            "complete": {
                "positions": positions[usable].tolist(),
                "powers": whole.tolist(),
                "zeros": positions[~usable].tolist(),
            },
        }


def _read_powers(source: ChannelArray, space: Space) -> tuple[dict[int, Floats], int]:
    """Antennas × subcarriers by position, and how many snapshots the copy lacks."""
    powers, missing = {}, 0
    for position in space.positions:
        try:
            powers[position] = (
                np.abs(source.read([position], subcarriers=space.subcarriers)[0]) ** 2
            )
        except MissingSnapshots:
            powers[position] = np.zeros((space.antennas, len(space.subcarriers)))
            missing = missing + 1
    return powers, missing


def _normalised(powers: Floats) -> Floats:
    known = np.nan_to_num(powers, nan=0, posinf=0)
    return np.maximum(known / np.maximum(known.mean(axis=1, keepdims=True), 1e-300), _ABSENT)


def _best_of_each(tested: list[Tested]) -> list[Tested]:
    """Several starts can hold one sample. That which explains its normalisation is kept."""
    best: dict[tuple[object, ...], Tested] = {}
    for one in sorted(
        tested, key=lambda t: (not t.confirmed, not t.scaled.over, t.candidate.start.excess)
    ):
        found = one.candidate
        best.setdefault((found.subcarrier, found.antennas, *found.positions), one)
    return list(best.values())


class Outcome(NamedTuple):
    tested: list[Tested]  # the confirmed ones first
    facts: dict[str, Any]  # `confirmed` and a `sentence`; on a match also the samples and inputs


def needs_the_link() -> Outcome:
    sentence = (
        "The search for the sample needs more of the dataset than was downloaded; set MAMIMO_URL to"
        " run it."
    )
    return Outcome([], {"confirmed": False, "sentence": sentence})


def search(
    table: PrintedTable, cell: Cell, source: ChannelArray, settings: Mapping[str, Any]
) -> Outcome:
    check_table(table)
    space, fingerprint = search_space(table, cell, source.shape, settings), Fingerprint.of(table)
    by_position, missing = _read_powers(source, space)
    found = []
    for start in space.starts:
        block = np.stack([by_position[position] for position in start.positions], axis=-1)
        for place, subcarrier in enumerate(space.subcarriers):
            powers = _normalised(block[:, place])
            found += [
                (c, powers[list(c.antennas)].T)
                for c in candidates(powers, subcarrier, start, fingerprint)
            ]
    found.sort(key=lambda pair: pair[0].miss)
    tested = []
    for candidate, at_start in [pair for pair in found if pair[0].miss <= 1]:
        scaled = scale(table, at_start, candidate.kept)
        tested.append(Tested(candidate, at_start, scaled, scaled.is_confirmed(table)))
    if found and not tested:
        tested = [Tested(*found[0], Scaled(found[0][1], None), confirmed=False)]
    tested = _best_of_each(tested)
    if not (tested and tested[0].confirmed):
        return Outcome(tested, {"confirmed": False, "sentence": _no_match(space, tested, missing)})
    others = sum(one.confirmed for one in tested[1:])
    sentence = f"The sample is {tested[0].describe()}. {tested[0].explain()}"
    inputs = {
        *possible_sizes(table)[1],
        *SCALE_PLACES,
        *shape_places("MLE_MME", "MLE_CFE"),
        ("MLE_CFE", "loglik"),
    }
    facts = {
        "confirmed": True,
        "sentence": (
            sentence + (f" It is the first of {others + 1} that fit equally." if others else "")
        ),
        "inputs": sorted(inputs),
        "subcarrier": tested[0].candidate.subcarrier,
        "antennas": tested[0].candidate.antennas,
        "samples": tested[0].samples(),
        "input_errors": tested[0].scaled.input_errors(table),
    }
    return Outcome(tested, facts)


def _no_match(space: Space, tested: list[Tested], missing: int) -> str:
    sentence = f"No sample matches. The search tried {space.describe()}."
    if missing:
        sentence += f" The copy lacks {missing:,} of the {len(space.positions):,} positions needed."
    if tested:
        miss = tested[0].candidate.miss
        why = (
            "gives the estimates, but not the statistics"
            if miss <= 1
            else f"misses the estimates by {miss:,.1f} times their rounding"
        )
        sentence += f" The nearest that was examined is {tested[0].describe()}; it {why}."
    return sentence
