"""What can be wrong with a recording or an outage, and what to do."""

from dataclasses import dataclass

from mnk.errors import listing
from mnk.wording import Dialect, Notice


@dataclass(frozen=True)
class Transposed(Notice):
    n: int
    k: int

    def words(self, say: Dialect) -> str:
        return f"there are {self.k} branches and only {self.n} rows, so the data may be transposed"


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
class OutsideTheBand(Notice):
    thresholds: tuple[float, ...]

    def words(self, say: Dialect) -> str:
        where = listing([f"{threshold:.4g}" for threshold in self.thresholds])
        return (
            f"at {where}, the fitted outage lies outside the 95% band of the share that was"
            " observed; trust that band there"
        )


@dataclass(frozen=True)
class AbsoluteThreshold(Notice):
    threshold: float

    def words(self, say: Dialect) -> str:
        return (
            f"the threshold {self.threshold:g} is far from every row; after a local mean,"
            " thresholds are relative to one branch's local mean, as in -10 dB"
        )
