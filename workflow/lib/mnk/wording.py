"""Messages that name options, and the way in which each front end spells those."""

from collections.abc import Sequence
from typing import TypeAlias

from mnk.errors import DataError, describe, listing


class Options(dict[str, object]):
    """What a message asks the user to set, as in `Options("iq", columns=[4, 5])`."""

    def __init__(self, *bare: str, **with_values: object) -> None:
        super().__init__(dict.fromkeys(bare, True), **with_values)


Message: TypeAlias = "str | Options | tuple[Message, ...]"  # the parts of a tuple run together
Notes: TypeAlias = list[Message]  # what a reader inferred or left out


class Refusal(DataError):
    """An error that names options, so that a front end may spell them in its own way."""

    def __init__(self, *message: Message) -> None:
        super().__init__(PYTHON.words(message))
        self.message = message


class Dialect:
    """How a message names options and branches. This one is Python's."""

    outage = "mnk.outage"
    between_options = ", "

    def option(self, name: str, value: object) -> str:
        """As it is typed, or empty where this front end has no such option."""
        if name == "every":
            return f"y[::{value}]"
        if name == "negate":
            return "-y"
        if name in ("missing", "without"):
            return ""
        if name == "method":
            return f"method {value!r}"
        return f'{name}="{value}"' if isinstance(value, str) else f"{name}={value}"

    def branches(self, *indices: int) -> str:
        return counted("branch", "branches", [index + 1 for index in indices])

    def words(self, message: Message) -> str:
        if isinstance(message, Options):
            typed = (self.option(name, value) for name, value in message.items())
            return self.between_options.join(filter(None, typed))
        return message if isinstance(message, str) else "".join(map(self.words, message))

    def error(self, error: Exception) -> str:
        return self.words(error.message) if isinstance(error, Refusal) else describe(error)


PYTHON = Dialect()


def counted(singular: str, plural: str, names: Sequence[object]) -> str:
    """'branch 2', or 'branches 2 and 3'."""
    if len(names) == 2:
        return f"{plural} {names[0]} and {names[1]}"
    return f"{singular if len(names) == 1 else plural} {listing(names)}"
