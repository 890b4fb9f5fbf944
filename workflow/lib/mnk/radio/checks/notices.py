"""What the checks can find wrong with a sample, and what to do. Branches count from 0."""

from dataclasses import dataclass

from mnk.errors import listing
from mnk.wording import Dialect, Notice


@dataclass(frozen=True)
class LikeDecibels(Notice):
    def words(self, say: Dialect) -> str:
        return (
            "the values look like decibels, but are fitted as linear; if they are, use"
            f" {say.option('kind', 'db')}"
        )


@dataclass(frozen=True)
class Marker(Notice):
    branch: int
    value: float
    count: int

    def words(self, say: Dialect) -> str:
        return (
            f"the value {self.value:g} of {say.branches(self.branch)} lies far from the others,"
            f" in {self.count:,} row{'s' * (self.count > 1)}, and sways the fit; if it marks a"
            f" missing reading, remove the rows that have it{say.aside('missing', self.value)}"
        )


@dataclass(frozen=True)
class Stuck(Notice):
    branches: tuple[int, ...]

    def words(self, say: Dialect) -> str:
        return (
            f"the readings of {say.branches(*self.branches)} never change, as from a stuck or"
            " unconnected antenna, which spoils every estimate; fit the other branches alone"
            f"{say.without(*self.branches)}"
        )


_CENSORED_FIT = 'see "A floor or a ceiling" in docs/radio-data.md for a fit that allows for it'


@dataclass(frozen=True)
class Floor(Notice):
    branch: int
    value: float

    def words(self, say: Dialect) -> str:
        return (
            f"the readings of {say.branches(self.branch)} stop short at {self.value:g}, most likely"
            " a receiver's floor: weaker ones were lost, or recorded as that value, so m is too"
            f" high and outages look too rare; {_CENSORED_FIT}"
        )


@dataclass(frozen=True)
class Ceiling(Notice):
    branch: int
    value: float

    def words(self, say: Dialect) -> str:
        return (
            f"the readings of {say.branches(self.branch)} stop short at {self.value:g}, most likely"
            f" where the receiver saturates, so m is too high and omega too low; {_CENSORED_FIT}"
        )


@dataclass(frozen=True)
class FadesDropped(Notice):
    count: int

    def words(self, say: Dialect) -> str:
        return (
            f"{self.count:,} of the rows had a power of zero and were dropped; if those are the"
            " deepest fades, dropping them biases m upwards and makes outages look too rare;"
            f" {_CENSORED_FIT}"
        )


@dataclass(frozen=True)
class LostSign(Notice):
    branch: int

    def words(self, say: Dialect) -> str:
        return (
            f"the readings of {say.branches(self.branch)} have their long tail on the high side,"
            " as if the decibels had lost their minus sign; if they have, change their sign"
            f"{say.aside('negate')}"
        )


@dataclass(frozen=True)
class AnotherLaw(Notice):
    spoils_outage = False
    branches: tuple[int, ...]
    could_be_decibels: bool

    def words(self, say: Dialect) -> str:
        decibels = f"if they are decibels, use {say.option('kind', 'db')}; "
        return (
            f"the readings of {say.branches(*self.branches)} do not have the shape of Nakagami"
            f" fading, so m does not describe them; {decibels * self.could_be_decibels}if they mix"
            " several links, fit each alone; otherwise they follow another law, and"
            f" {say.outage} gives outages that do not rest on this one"
        )


@dataclass(frozen=True)
class SlowChange(Notice):
    branches: tuple[int, ...]
    window: int | None  # to suggest; None if no window would be short enough
    despite_a_local_mean: bool

    def words(self, say: Dialect) -> str:
        remedy = "fit each steady stretch of rows on its own"
        if self.window and (option := say.option("local_mean", self.window)):
            how = "use a shorter" if self.despite_a_local_mean else "remove the"
            remedy = f"{how} local mean ({option}), or {remedy}"
        return (
            f"the mean power of {say.branches(*self.branches)} changes along the rows, as with path"
            f" loss, shadowing or a fault, so m is too low and the intervals too narrow; {remedy}"
        )


@dataclass(frozen=True)
class Repeats(Notice):
    branch: int
    distinct: int
    rows: int
    in_decibels: bool

    def words(self, say: Dialect) -> str:
        found = (
            f"many values repeat ({say.branches(self.branch)} has {self.distinct:,} different ones"
            f" in {self.rows:,} rows), so the tests would reject the rounding and not the model"
        )
        if not self.in_decibels:
            return (
                f"{found}; if they were converted from rounded decibels, give those with"
                f" {say.option('kind', 'db')}; otherwise record finer values"
            )
        step = say.option("resolution", 1)
        return f"{found}; give the step that most of them have, as in {step}" if step else found


@dataclass(frozen=True)
class UnequalScales(Notice):
    spoils_outage = False
    shapes: tuple[float, ...]
    powers: tuple[float, ...]
    normalised: bool

    def words(self, say: Dialect) -> str:
        shapes = listing([f"{shape:.3g}" for shape in self.shapes])
        powers = listing([f"{power:.3g}" for power in self.powers])
        remedy = "they fade differently, so fit them one by one"
        if not self.normalised:
            remedy = (
                f"if their gains differ, use {say.option('normalise')}; if their fading differs,"
                " fit them one by one"
            )
        return (
            f"the branches do not share a scale: on their own they have m = {shapes} and mean"
            f" powers {powers}; {remedy}; for the outage of their sum, use {say.outage}"
        )


@dataclass(frozen=True)
class Correlated(Notice):
    spoils_outage = False
    correlation: float
    pair: tuple[int, int] | None  # None for the mean over all pairs

    def words(self, say: Dialect) -> str:
        where = f"between {say.branches(*self.pair)}" if self.pair else "on average"
        return (
            f"the branches are correlated (about {self.correlation:.2f} {where}), and the model"
            " takes them for independent, so it misjudges outages; for those use"
            f" {say.outage}, which allows for correlation, and for m fit each branch alone"
        )


@dataclass(frozen=True)
class Dependent(Notice):
    correlation: float
    every: int  # the distance at which it has faded
    leaves_enough: bool  # rows, after thinning to that distance

    def words(self, say: Dialect) -> str:
        if self.correlation < 0:
            remedy = "they may alternate between antennas, which each need a column of their own"
        elif not self.leaves_enough:
            remedy = f"thinning to one in {self.every} would leave too few, so record for longer"
        else:
            remedy = (
                f"unless the rows were sorted, thin them to about one in {self.every}"
                f"{say.aside('every', self.every)}"
            )
        return (
            f"neighbouring rows are dependent (a correlation of {self.correlation:.2f}), so the"
            f" intervals and tests cannot be trusted; {remedy}"
        )
