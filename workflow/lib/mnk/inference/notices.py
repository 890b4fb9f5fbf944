"""What can be wrong with an estimate or a sample, and what to do. Branches count from 0."""

from dataclasses import dataclass
from typing import Literal

from mnk.errors import listing
from mnk.wording import Dialect, Notice

Failure = Literal["pole", "constant total", "no variation"]


def _cfe_pole(say: Dialect) -> str:
    return (
        "the CFE divides by the mean log-power of each branch, which is 0 at a mean branch power"
        " between 1 (mild fading) and 3.56 (m = 1/2), and at 1.78 for Rayleigh fading; use"
        f" {say.option('method', 'mle')} or 'ufe', which do not depend on the unit"
    )


@dataclass(frozen=True)
class Undefined(Notice):
    method: str
    failure: Failure

    def words(self, say: Dialect) -> str:
        if self.failure == "no variation":
            return f"method '{self.method}' found no finite estimate: the branch powers hardly vary"
        cause = _cfe_pole(say)
        if self.failure == "constant total":
            cause = (
                "the MME divides by the variance of the total power, which is constant; use"
                f" {say.option('method', 'mle')}"
            )
        return f"method '{self.method}' is undefined for these data: {cause}"


@dataclass(frozen=True)
class NearPole(Notice):
    method: str

    def words(self, say: Dialect) -> str:
        return f"method '{self.method}' is unreliable here: {_cfe_pole(say)}"


@dataclass(frozen=True)
class Overshoot(Notice):
    method: str
    n: int

    def words(self, say: Dialect) -> str:
        return (
            f"method '{self.method}' overshoots in correcting the bias with only {self.n} rows;"
            f" use {say.option('method', 'mle')}"
        )


@dataclass(frozen=True)
class Degenerate(Notice):
    stops_a_bootstrap: bool = False

    def words(self, say: Dialect) -> str:
        return (
            f"{'cannot bootstrap this fit: ' if self.stops_a_bootstrap else ''}the estimate is"
            " degenerate: an increment m_j - m_(j-1) fell below 1e-6 and was projected there, so"
            f" its intervals and tests mean nothing; use {say.option('method', 'mle')}"
        )


@dataclass(frozen=True)
class OnBound(Notice):
    def words(self, say: Dialect) -> str:
        return (
            "m1 is on its bound of 1/2, where standard errors and Wald intervals fail; "
            "the data may fade more deeply than the model allows"
        )


@dataclass(frozen=True)
class Transposed(Notice):
    n: int
    k: int

    def words(self, say: Dialect) -> str:
        return f"there are {self.k} branches and only {self.n} rows; are the data transposed?"


@dataclass(frozen=True)
class CoarseStep(Notice):
    decibels: float
    deviations: float

    def words(self, say: Dialect) -> str:
        return (
            f"the step of {self.decibels:g} dB is too coarse for this spread: it is"
            f" {self.deviations:.1f} standard deviations, so m is only a guide; record finer values"
        )


@dataclass(frozen=True)
class StepWithoutDecibels(Notice):
    def words(self, say: Dialect) -> str:
        return f"a resolution is a step in decibels, and needs {say.option('kind', 'db')}"


@dataclass(frozen=True)
class LikeDecibels(Notice):
    def words(self, say: Dialect) -> str:
        return (
            "the values look like decibels, but are fitted as linear; if they are, use"
            f" {say.option('kind', 'db')}"
        )


@dataclass(frozen=True)
class FarOut(Notice):
    branch: int
    value: float

    def words(self, say: Dialect) -> str:
        return (
            f"the value {self.value:g} of {say.branches(self.branch)} lies far outside the others,"
            " and sways the fit; if it marks a missing reading, remove the rows that have it"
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
                f" {say.option('kind', 'db')}; otherwise rely on the estimates only"
            )
        step = say.option("resolution", 1)
        return f"{found}; give the step that most of them have, as in {step}" if step else found


@dataclass(frozen=True)
class UnequalScales(Notice):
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
            f" powers {powers}; {remedy}"
        )


@dataclass(frozen=True)
class Correlated(Notice):
    correlation: float
    pair: tuple[int, int] | None  # None for the mean over all pairs

    def words(self, say: Dialect) -> str:
        where = f"between {say.branches(*self.pair)}" if self.pair else "on average"
        return (
            f"the branches are correlated (about {self.correlation:.2f} {where}), and the model"
            " takes them for independent, so it misjudges outages; use antennas or subcarriers"
            " that lie further apart, or fit each alone"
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
