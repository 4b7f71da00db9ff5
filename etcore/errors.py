"""The exception that users see, and help with wording its messages."""

import difflib
from collections.abc import Iterable

ERROR_PREFIX = "error: "


class InputError(Exception):
    """A file, setting or argument cannot be used. The message names it and gives the cause."""


class NothingThereError(InputError):
    """A source has no file for the place and period."""


class DamagedError(InputError):
    """A file is cut short or corrupt, so another copy of it may be sound."""


def suggestion(word: str, choices: Iterable[str], *, listing: str = "known") -> str:
    """The end of a message about an unknown word: the nearest choice, or else all of them."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    if nearest := difflib.get_close_matches(word.lower(), by_lower_case, n=1, cutoff=0.7):
        return f"did you mean '{by_lower_case[nearest[0]]}'?"
    return f"{listing}: {', '.join(by_lower_case.values())}"


def counted(number: int, noun: str) -> str:
    """'1 file', '2 files'."""
    return f"{number} {noun}{'' if number == 1 else 's'}"
