"""Warnings as records, and the ways in which each front end words them."""

from collections.abc import Sequence

from mnk.errors import DataError, listing


class Dialect:
    """How advice names options and branches. This one is Python's; front ends have their own."""

    outage = "mnk.outage"

    def option(self, name: str, value: object = True) -> str:
        """As it is typed, or empty where this front end has no such option."""
        if name == "every":
            return f"y[::{value}]"
        if name == "negate":
            return "-y"
        if name == "missing":
            return ""
        if name == "method":
            return f"method {value!r}"
        return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"

    def aside(self, name: str, value: object = True) -> str:
        """The option in brackets, for advice that can be followed without it."""
        typed = self.option(name, value)
        return f" ({typed})" if typed else ""

    def without(self, *indices: int) -> str:
        """In brackets, the option that leaves these branches out; empty if there is none."""
        return ""

    def on_negatives(self) -> str:
        return f"for decibels, use {self.option('kind', 'db')}; for I and Q, give the modulus"

    def branches(self, *indices: int) -> str:
        return counted("branch", "branches", [index + 1 for index in indices])


PYTHON = Dialect()


def counted(singular: str, plural: str, names: Sequence[object]) -> str:
    """'branch 2', or 'branches 2 and 3'."""
    if len(names) == 2:
        return f"{plural} {names[0]} and {names[1]}"
    return f"{singular if len(names) == 1 else plural} {listing(names)}"


class Notice:
    """Something to tell the user. Each code is a frozen dataclass below this, with its fields."""

    @property
    def spoils_outage(self) -> bool:
        """False if it concerns only the paper's model."""
        return True

    @property
    def code(self) -> str:
        return type(self).__name__

    def words(self, say: Dialect) -> str:
        raise NotImplementedError


class Refusal(DataError):
    """An error whose advice names an option, so that a front end may word it again."""

    def __init__(self, notice: Notice) -> None:
        super().__init__(notice.words(PYTHON))
        self.notice = notice

    def __reduce__(self) -> tuple[type["Refusal"], tuple[Notice]]:
        return Refusal, (self.notice,)
