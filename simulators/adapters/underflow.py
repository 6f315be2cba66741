"""Answers from libraries whose numbers have no exponent of their own.

A number below their range comes back as 0, like a true zero. The processor's underflow flag tells
the two apart, so a true zero stays unmarked.
"""

import ctypes
import math
import sys
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple, TypeVar

from feynbench.circuits import Circuit, gate_matrix
from feynbench.simulators.batch import Details
from feynbench.simulators.protocol import UnsupportedError

T = TypeVar("T")
_ALL_FLAGS = -1
_ENTRIES_AT_A_TIME = 1 << 16


class _Range(NamedTuple):
    """The floating-point numbers of one precision."""

    smallest: float
    """The least number that has all its digits."""
    epsilon: float
    margin: float
    """An answer has enough digits if it is this many times its error."""


_RANGES = {"double": _Range(2.0**-1022, 2.0**-52, 1e6), "single": _Range(2.0**-126, 2.0**-23, 1e3)}


def check_for_underflow(values: Iterable[complex], num_qubits: int) -> None:
    """Refuse to report a zero where a typical amplitude, 2^(−n/2), is itself too small to hold."""
    is_too_wide = -num_qubits / 2 < sys.float_info.min_exp
    if is_too_wide and all(abs(value) < sys.float_info.min for value in values):
        raise UnsupportedError(
            f"the library computes in doubles, so on {num_qubits} qubits it cannot tell a zero "
            "from an underflow. Choose a simulator that keeps an exponent, such as feynrank."
        )


def clear_flag() -> None:
    """Forget this thread's underflows."""
    _c_library()[0].feclearexcept(_ALL_FLAGS)


def flag_is_set() -> bool:
    """Whether this thread has had an underflow since `clear_flag`. NumPy clears the flag too."""
    library, flag = _c_library()
    return bool(library.fetestexcept(flag))


def watching(work: Callable[[], T]) -> tuple[T, bool]:
    """The result of `work`, and whether it underflowed in this thread."""
    clear_flag()
    return work(), flag_is_set()


@cache
def _c_library() -> tuple[Any, int]:
    """The C library, and its FE_UNDERFLOW, whose value depends on the processor."""
    library, flags = ctypes.CDLL(None), []
    for number in (1.0, sys.float_info.min):  # Both quotients are inexact. One underflows too.
        library.feclearexcept(_ALL_FLAGS)
        _ = number / 3
        flags.append(library.fetestexcept(_ALL_FLAGS))
    return library, flags[1] & ~flags[0]


def has_tiny_entry(values: Any, precision: str = "double") -> bool:
    """Whether a NumPy array holds a zero, or a number that an underflow would have spoilt."""
    limits = _RANGES[precision]
    return any(abs(part).min() < limits.smallest * limits.margin for part in _parts(values))


def underflow_details(values: Any, gates: int = 0, precision: str = "double") -> Details:
    """The details of an answer that underflowed. The error holds for its largest entry too."""
    limits = _RANGES[precision]
    largest = max(float(abs(part).max()) for part in _parts(values))
    error = limits.smallest + largest * limits.epsilon * (gates + 1)
    return {
        "underflow": True,
        "imprecise": True,
        "rounding_error": error,
        "log2_rounding_error": math.log2(error),
    }


def may_underflow(circuit: Circuit, precision: str = "double", power: int = 1) -> bool:
    """Whether a path's weight, to the `power`, can underflow. Other threads' flags cannot be read.

    An amplitude is a sum of products, with one real or imaginary part of each gate's matrix.
    """
    room = -math.log2(_RANGES[precision].smallest) / power
    for gate in circuit.gates:
        parts = (part for row in gate_matrix(gate) for z in row for part in (z.real, z.imag))
        room += math.log2(min(abs(part) for part in parts if part))
        if room < 0:
            return True
    return False


def _parts(values: Any) -> Iterable[Any]:
    """A large array in pieces, since there may be no room for a copy."""
    starts = range(0, len(values), _ENTRIES_AT_A_TIME)
    return (values[start : start + _ENTRIES_AT_A_TIME] for start in starts)
