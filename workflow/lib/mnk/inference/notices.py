"""What can be wrong with an estimate, and what to do."""

from dataclasses import dataclass
from typing import Literal

from mnk.wording import Dialect, Notice

Failure = Literal["pole", "constant total", "no variation"]


def _cfe_pole(say: Dialect) -> str:
    return (
        "the CFE has a pole where the mean log-powers are near 0, at a mean branch power"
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
