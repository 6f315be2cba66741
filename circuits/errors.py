"""The error for input that a user can correct."""

from collections.abc import Iterable
from difflib import get_close_matches

_MOST_CHOICES_SHOWN = 60


class InputError(ValueError):
    """Bad input. The message names the place and the cause, and is shown without a traceback."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not one of `known`, with the nearest match or else the choices.

    >>> unknown_name("simulator", "qimb", ["feynmandd", "quimb"])
    "unknown simulator 'qimb'. Did you mean 'quimb'?"
    """
    choices = sorted(known)
    if nearest := get_close_matches(name.lower(), choices, n=1):
        return f"unknown {kind} {name!r}. Did you mean {nearest[0]!r}?"
    if len(choices) > _MOST_CHOICES_SHOWN:
        choices = [*choices[:3], f"and {len(choices) - 3} more"]
    return f"unknown {kind} {name!r}. Choose from: {', '.join(choices) or '(none)'}."
