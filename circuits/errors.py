"""The error and the warning for input that a user can correct."""

import re
from collections.abc import Iterable
from difflib import get_close_matches

_MOST_CHOICES_SHOWN = 60

NOT_UNITARY = "is not unitary: a circuit holds only gates, measurements and resets"
MEASURED_LOOP = (
    "is a loop on a measured value, which cannot be deferred. Write out its passes, each under "
    "an 'if'."
)


class InputError(ValueError):
    """Bad input. The message names the place and the cause, and is shown without a traceback."""


class InputWarning(UserWarning):
    """Input that is read, but perhaps not as its author meant. The message names the place."""


def unknown_name(kind: str, name: str, known: Iterable[str]) -> str:
    """Say that `name` is not one of `known`, with the nearest match or else the choices.

    >>> unknown_name("simulator", "qimb", ["feynmandd", "quimb"])
    "unknown simulator 'qimb'. Did you mean 'quimb'?"
    """
    choices = sorted(known)
    if nearest := get_close_matches(name.lower(), choices, n=1):
        return f"unknown {kind} {name!r}. Did you mean {nearest[0]!r}?"
    return _with_choices(kind, name, choices)


def unknown_gate(name: str, known: Iterable[str], otherwise: str = "") -> str:
    """Like `unknown_name`, but a hint only mends a slip: `crz` is near `ecr`, and another gate.

    With no slip, `otherwise` ends the message if it is given, in place of the choices.

    >>> unknown_gate("isawp", ["swap", "iswap"])
    "unknown gate 'isawp'. Did you mean 'iswap'?"
    >>> unknown_gate("siswap", ["swap", "iswap"])
    "unknown gate 'siswap'. Choose from: iswap, swap."
    """
    choices = sorted(set(known))
    meant = [choice for choice in choices if _is_slip(name, choice)]
    if len(meant) == 1:
        return f"unknown gate {name!r}. Did you mean {meant[0]!r}?"
    if otherwise:
        return f"unknown gate {name!r}{otherwise}"
    return _with_choices("gate", name, choices, most_shown=3 * _MOST_CHOICES_SHOWN)


def _is_slip(typed: str, name: str) -> bool:
    """Case or underscores differ, or inside a long word a letter is lost or two are exchanged."""
    typed, name = (word.lower().replace("_", "") for word in (typed, name))
    slips = {name}
    # In a short name every letter has a meaning, and so have digits and axes in a long one.
    for i in range(1, len(name) - 1) if len(name) >= 5 else ():
        if not re.search(r"[\dxyz]", name[i : i + 2]):
            slips.add(name[:i] + name[i + 1] + name[i] + name[i + 2 :])
            if len(name) >= 7:
                slips.add(name[:i] + name[i + 1 :])
    return typed in slips


def _with_choices(
    kind: str, name: str, choices: list[str], most_shown: int = _MOST_CHOICES_SHOWN
) -> str:
    if len(choices) > most_shown:
        choices = [*choices[:3], f"and {len(choices) - 3} more"]
    return f"unknown {kind} {name!r}. Choose from: {', '.join(choices) or '(none)'}."
