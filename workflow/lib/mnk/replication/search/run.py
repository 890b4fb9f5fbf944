"""Run a search, and say what came of it."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from mnk.errors import listing
from mnk.files.arrays import ChannelArray
from mnk.replication.config.cells import Cell
from mnk.replication.dataset.extract import MissingSnapshots
from mnk.replication.search.absent import is_present, relative_powers
from mnk.replication.search.candidates import Candidate, Fingerprint, candidates
from mnk.replication.search.confirm import SCALE_PLACES, Scaled, check_table, scale
from mnk.replication.search.outcome import FoundSample, Match, Outcome
from mnk.replication.search.outliers import explain
from mnk.replication.search.printed_table import PrintedTable, possible_sizes, shape_places
from mnk.replication.search.space import SearchSettings, Space, search_space
from mnk.types import Floats, Row

COLUMNS = ["match", "subcarrier", "antennas", "positions", "left_out", "spacing", "miss", "reason"]
NEEDS_THE_LINK = (
    "The search for the sample needs more of the dataset than was downloaded; set MAMIMO_URL to"
    " run it."
)


def _spaced(numbers: Iterable[int]) -> str:
    return " ".join(map(str, numbers))


class Examined(NamedTuple):
    """A candidate that was held against the table's statistics, or else the nearest miss."""

    candidate: Candidate
    scaled: Scaled | None  # None for a miss
    confirmed: bool

    def row(self) -> Row:
        candidate = self.candidate
        if self.confirmed:
            reason = "the statistics agree"
        elif candidate.gives_the_estimates:
            reason = "the statistics differ"
        else:
            reason = "the nearest miss: the estimates differ"
        return {
            "match": "confirmed" if self.confirmed else "rejected",
            "subcarrier": candidate.subcarrier,
            "antennas": _spaced(candidate.antennas),
            "positions": _spaced(candidate.positions),
            "left_out": _spaced(candidate.left_out),
            "spacing": candidate.start.spacing,
            "miss": float(f"{candidate.miss:.3g}"),
            "reason": reason,
        }


def search(
    table: PrintedTable, cell: Cell, source: ChannelArray, settings: SearchSettings
) -> tuple[Outcome, list[Examined]]:
    """The outcome, and the candidates that were examined, with the confirmed ones first."""
    check_table(table)
    space = search_space(table, cell, source.shape, settings)
    powers, missing = _read_powers(source, space)
    found = sorted(_all_candidates(powers, space, Fingerprint.of(table)), key=lambda c: c.miss)
    examined = _best_of_each([_examine(table, c) for c in found if c.gives_the_estimates])
    if found and not examined:
        examined = [Examined(found[0], scaled=None, confirmed=False)]

    confirmed = [(one.candidate, one.scaled) for one in examined if one.confirmed and one.scaled]
    if not confirmed:
        return Outcome(cell, table, _no_match(space, examined, missing)), examined
    best, scaled = confirmed[0]
    sentence = f"The sample is {_describe(best)}. {_how_it_was_made(best, scaled)}"
    if len(confirmed) > 1:
        sentence += f" It is the first of {len(confirmed)} that fit equally."
    return Outcome(cell, table, sentence, _match(table, best, scaled)), examined


def _read_powers(source: ChannelArray, space: Space) -> tuple[dict[int, Floats], int]:
    """Antennas × subcarriers by position, and how many snapshots the copy lacks."""
    powers, missing = {}, 0
    for position in space.positions:
        try:
            (snapshot,) = source.read([position], subcarriers=space.subcarriers)
        except MissingSnapshots:
            snapshot = np.zeros((space.antennas, len(space.subcarriers)))
            missing += 1
        powers[position] = np.abs(snapshot) ** 2
    return powers, missing


def _all_candidates(
    powers: dict[int, Floats], space: Space, fingerprint: Fingerprint
) -> Iterator[Candidate]:
    for start in space.starts:
        block = np.stack([powers[position] for position in start.positions], axis=-1)
        for column, subcarrier in enumerate(space.subcarriers):
            yield from candidates(relative_powers(block[:, column]), subcarrier, start, fingerprint)


def _examine(table: PrintedTable, candidate: Candidate) -> Examined:
    scaled = scale(table, candidate.powers, candidate.kept)
    return Examined(candidate, scaled, scaled.is_confirmed(table))


def _best_of_each(examined: list[Examined]) -> list[Examined]:
    """Several starts can hold one sample. That which explains its normalisation is kept."""

    def rank(one: Examined) -> tuple[bool, bool, int]:
        is_explained = bool(one.scaled and one.scaled.over)
        return not one.confirmed, not is_explained, one.candidate.start.excess

    best: dict[tuple[object, ...], Examined] = {}
    for one in sorted(examined, key=rank):
        candidate = one.candidate
        best.setdefault((candidate.subcarrier, candidate.antennas, *candidate.positions), one)
    return list(best.values())


def _match(table: PrintedTable, candidate: Candidate, scaled: Scaled) -> Match:
    positions = np.array(candidate.start.positions)
    usable = is_present(candidate.powers).all(axis=1)
    complete = candidate.powers[usable] / candidate.powers[usable].mean(axis=0)
    samples = {
        "recovered": FoundSample(candidate.positions, scaled.powers.tolist(), zeros=[]),
        "complete": FoundSample(
            positions[usable].tolist(), complete.tolist(), zeros=positions[~usable].tolist()
        ),
    }
    # The two MLEs are one maximum, so the numbers of the second give away those of the first.
    inputs = {
        *possible_sizes(table).inputs,
        *SCALE_PLACES,
        *shape_places("MLE_MME", "MLE_CFE"),
        ("MLE_CFE", "loglik"),
    }
    return Match(
        subcarrier=candidate.subcarrier,
        antennas=candidate.antennas,
        samples=samples,
        inputs=sorted(inputs),
        input_errors=scaled.input_errors(table),
    )


def _describe(candidate: Candidate) -> str:
    (first, second), start = candidate.antennas, candidate.start
    without = f", without {listing(candidate.left_out, 20)}" if candidate.left_out else ""
    return (
        f"antennas {first} and {second} on subcarrier {candidate.subcarrier}, at"
        f" {len(start.positions)} positions spaced by {start.spacing}{without}"
    )


def _how_it_was_made(candidate: Candidate, scaled: Scaled) -> str:
    if scaled.over:
        normalisation = f"Each power is divided by its mean over {scaled.over}."
    else:
        normalisation = (
            "No usual normalisation fits, so the powers are scaled to the printed MME and"
            " log-likelihood."
        )
    if not candidate.left_out:
        return normalisation
    if rule := explain(candidate.powers.T, ~candidate.kept):
        return f"Those left out are the ones where {rule}. {normalisation}"
    return f"No simple rule explains those left out. {normalisation}"


def _no_match(space: Space, examined: list[Examined], missing: int) -> str:
    sentence = f"No sample matches. The search tried {space.describe()}."
    if missing:
        sentence += f" The copy lacks {missing:,} of the {len(space.positions):,} positions needed."
    if examined:
        nearest = examined[0].candidate
        if nearest.gives_the_estimates:
            why = "gives the estimates, but not the statistics"
        else:
            why = f"misses the estimates by {nearest.miss:,.1f} times their rounding"
        sentence += f" The nearest that was examined is {_describe(nearest)}; it {why}."
    return sentence
