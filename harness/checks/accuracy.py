"""What a record says of its own accuracy: whether it approximates, and its rounding error."""

import math
from collections.abc import Mapping
from typing import Any

from feynbench.simulators.registry import approximates_by_options
from feynbench.simulators.rounding import is_within_noise, log2_rounding_error

Line = Mapping[str, Any]


def is_approximate(record: Line) -> bool:
    """What the answer states. Failing that, what its simulator's options or its bounds imply."""
    stated = record.get("approximate")
    # A user's family may have a parameter of that name, which says nothing of the answer.
    if stated is not None and stated != record.get("parameters", {}).get("approximate"):
        return bool(stated)
    by_options = approximates_by_options(
        record.get("simulator", ""), record.get("options") or {}, int(record.get("qubits", 0))
    )
    if by_options is not None:
        return by_options
    return bool(record.get("error_bound") or record.get("amplitude_error_bound"))


def is_noise(record: Line, log2_size: float, against_norm: bool) -> bool:
    """Whether an answer of this size is within its own error of zero, and has too few digits.

    Where the digits count against an observable's norm, only the simulator knows.
    """
    log2_error, imprecise = log2_rounding_error(record), record.get("imprecise")
    if log2_error is None:
        return bool(imprecise) and log2_size == -math.inf
    if imprecise is None:
        imprecise = not against_norm and log2_error > -math.inf
    return bool(imprecise) and is_within_noise(log2_size, log2_error)
