"""The formats of a pickled plan. The C++ code reads only the latest, and asks `upgraded` for it.

| Format | Release | The native plan's state |
|---|---|---|
| 1 | 0.2 | A tuple, with weights in double precision |
| 2 | 0.3 | A dict that names its format, with weights in double-double |
"""

from typing import Any

from feynbench.circuits import InputError
from feynbench.simulators.rounding import PRECISIONS

FORMAT = 2

_COMPONENT_FIELDS = (
    *("variables", "tree", "sliced", "unsliced_width"),
    *("width", "operations", "seconds", "within_reach"),
)
_DOUBLE_ROUNDING = 2.0**-52


def upgraded(state: Any) -> dict[str, Any]:
    """The state of a native plan in the latest format. InputError if it is from a later release."""
    if isinstance(state, tuple):
        state = _from_format_1(*state)
    check_format(state["format"])
    return dict(state)


def check_format(found: int) -> None:
    if found > FORMAT:
        raise InputError(
            f"this plan was saved in format {found} by a later release of feynbench, and this one "
            f"reads formats up to {FORMAT}. Upgrade feynbench, or plan again."
        )


def _from_format_1(machine: Any, graph_sum: Any, components: Any) -> dict[str, Any]:
    instruction_set, is_single, caches, room, threads = machine
    mantissa, exponent, later_neighbours, weights, vertices, opened = graph_sum
    return {
        "format": 2,
        "machine": {
            "instruction_set": instruction_set,
            "precision": PRECISIONS.index("single" if is_single else "double"),
            "caches": caches,
            "bytes": room,
            "threads": threads,
        },
        "sum": {
            "mantissa": mantissa,
            "exponent": exponent,
            "later_neighbours": later_neighbours,
            "weights": [(weight, 0j) for weight in weights],
            "vertices": vertices,
            "open": opened,
            # The reduction was in doubles, with about one product for each variable.
            "relative_error": _DOUBLE_ROUNDING * len(weights),
            "fragile": 0.0,
            "error_of_weights": _DOUBLE_ROUNDING,
            "lost": 0.0,
            "suppression": 0.0,
            "kept": [],
        },
        "splits": [],
        "components": [dict(zip(_COMPONENT_FIELDS, each, strict=True)) for each in components],
    }
