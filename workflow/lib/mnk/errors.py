"""What the library raises and warns."""

from collections.abc import Sequence


class DataError(ValueError):
    """The input cannot be used. The message names the cause and the place."""


class EstimateWarning(UserWarning):
    """An estimate was returned, but it or its standard errors should not be trusted."""


def listing(items: Sequence[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    shown = ", ".join(str(item) for item in items[:most])
    return shown if len(items) <= most else f"{shown} and {len(items) - most:,} more"


def describe(error: Exception) -> str:
    """One line for a user, without errno codes."""
    if isinstance(error, OSError) and error.filename:
        return f"{error.filename}: {error.strerror or 'could not be written'}"
    return " ".join(str(error).splitlines())
