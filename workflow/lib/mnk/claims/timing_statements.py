"""What the paper says about computing time, with the reading given to each phrase."""

from collections.abc import Callable, Iterable, Iterator
from functools import partial

from mnk.claims.evidence import Evidence, statement
from mnk.claims.verdicts import Check, Entry
from mnk.study.labels import TRACKS


def timing_statements(evidence: Evidence) -> Iterator[Check]:
    """Shares of the timed sample sizes, not times, so that claims.csv is the same on every run."""

    def share(holds: Callable[..., Iterable[bool]]) -> list[Entry]:
        outcomes = [
            outcome
            for start, one_step, maximum in TRACKS.values()
            for outcome in holds(
                evidence.milliseconds(start, "closed form"),
                evidence.milliseconds(one_step, "closed form"),
                evidence.milliseconds(maximum, "L-BFGS-B"),
            )
        ]
        return [Entry(sum(outcomes) / len(outcomes))]

    readings: list[tuple[str, str, Callable[..., Iterable[bool]]]] = [
        ("start_cheapest", "The initial estimators are the cheapest by a wide margin (read as half "
         "the optimiser's time or less).", lambda start, aee, mle: 2 * start <= mle),
        ("step_adds_little", "The one step hardly moves the cost on a log scale (read as nearer to "
         "the start than to the optimiser).", lambda start, aee, mle: aee / start < mle / aee),
        ("mle_markedly_slower", "The MLE by its optimiser is markedly slower than the AEE "
         "(read as L-BFGS-B taking twice as long or more).",
         lambda start, aee, mle: mle >= 2 * aee),
    ]  # fmt: skip
    for name, note, holds in readings:
        reading = f"{note} The value is the share of timed sizes at which it holds."
        yield statement(f"timing/{name}", reading, ">=", "1", partial(share, holds))
