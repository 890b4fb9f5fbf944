"""A warning about a log: what was seen, and what that does to the result.

None guesses at a cause; docs/warnings.md lists those.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mnk.errors import listing
from mnk.wording import Dialect, Notice


class Advice(NamedTuple):
    """An option that removes the warning. `text` has {} where the option is typed."""

    text: str
    option: str  # "without" leaves out the branches in `value`
    value: object = True

    def words(self, say: Dialect) -> str:
        """Empty where the front end has no such option."""
        if self.option == "without" and isinstance(self.value, tuple):
            typed = say.without(*self.value)
        else:
            typed = say.option(self.option, self.value)
        return f"; {self.text.format(typed)}" if typed else ""


@dataclass(frozen=True)
class Finding(Notice):
    kind: str
    text: str  # with {branches} and {outage} for the front end's names
    branches: tuple[int, ...] = ()  # counted from 0
    advice: Advice | None = None
    # What spoils an outage spoils a fit too, and what spoils a fit spoils its resamples.
    spoils: Literal["outage", "fit", "resamples"] = "outage"

    @property
    def code(self) -> str:
        return self.kind

    @property
    def spoils_outage(self) -> bool:
        return self.spoils == "outage"

    def words(self, say: Dialect) -> str:
        seen = self.text.format(branches=say.branches(*self.branches), outage=say.outage)
        return seen + (self.advice.words(say) if self.advice else "")


def about(count: float) -> str:
    """To two digits."""
    return f"{float(f'{count:.2g}'):,.0f}"


def listed(values: Iterable[float], digits: int = 6) -> str:
    return listing([f"{value:.{digits}g}" for value in values])
