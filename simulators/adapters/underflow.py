"""Amplitudes from libraries that compute in plain doubles."""

import sys

from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.protocol import UnsupportedError


def checked_for_underflow(value: complex, num_qubits: int) -> Amplitude:
    """Refuse to report a zero where a typical amplitude, 2^(−n/2), is itself too small to hold."""
    if abs(value) < sys.float_info.min and -num_qubits / 2 < sys.float_info.min_exp:
        raise UnsupportedError(
            f"the library computes in doubles, so on {num_qubits} qubits it cannot tell a zero "
            "from an underflow. Choose a simulator that keeps an exponent, such as feynrank."
        )
    return Amplitude(complex(value))
