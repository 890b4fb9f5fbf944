"""A point of the parameter space in the paper's notation, at mpmath's precision."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple, TypeAlias

from mpmath import mp, mpf

Number: TypeAlias = Any  # mpmath's numbers carry no types
Vector: TypeAlias = Sequence[Number]


@cache
def _psi_at(precision: int, order: int, x: Number) -> Number:
    return mp.psi(order, x)


def psi(order: int, x: Number) -> Number:
    """mpmath's polygamma function, which is slow, and is asked for the same values many times."""
    return _psi_at(mp.prec, order, x)


class Theta(NamedTuple):
    """Vectors are padded with the paper's m_0 = 0, so that m[j] is its m_j."""

    m: tuple[Number, ...]
    omega: Number

    @classmethod
    def of(cls, *parameters: Number) -> "Theta":
        """From m_1, …, m_k, Ω_k."""
        return cls((mpf(0), *map(mpf, parameters[:-1])), mpf(parameters[-1]))

    @property
    def parameters(self) -> tuple[Number, ...]:
        return (*self.m[1:], self.omega)

    @property
    def k(self) -> int:
        return len(self.m) - 1

    @property
    def branches(self) -> range:
        return range(1, self.k + 1)

    @property
    def alpha(self) -> list[Number]:
        return [None, *(self.m[j] - self.m[j - 1] for j in self.branches)]

    @property
    def beta(self) -> Number:
        return self.omega / self.m[-1]
