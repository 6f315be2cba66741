"""Amplitudes from libraries that compute in plain doubles."""

import sys
from collections.abc import Iterable

from feynbench.simulators.protocol import UnsupportedError


def check_for_underflow(values: Iterable[complex], num_qubits: int) -> None:
    """Refuse to report a zero where a typical amplitude, 2^(−n/2), is itself too small to hold."""
    is_too_wide = -num_qubits / 2 < sys.float_info.min_exp
    if is_too_wide and all(abs(value) < sys.float_info.min for value in values):
        raise UnsupportedError(
            f"the library computes in doubles, so on {num_qubits} qubits it cannot tell a zero "
            "from an underflow. Choose a simulator that keeps an exponent, such as feynrank."
        )
