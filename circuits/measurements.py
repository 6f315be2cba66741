"""Final measurements are dropped, so say when they would have given other bit strings."""

import warnings
from collections.abc import Iterable, Sequence

from feynbench.circuits.errors import InputWarning

_MOST_QUBITS_SHOWN = 8


def warn_of_measurement_map(pairs: Iterable[tuple[int, int]], num_qubits: int, source: str) -> None:
    """Warn if the measurements omit a qubit, or put the qubits in another order.

    `pairs` has (qubit, classical bit) for each measurement, in the order in which they run: a bit
    keeps the last one. Bits that nothing writes to do not count. `source` starts the message.
    """
    qubit_of_bit = {bit: qubit for qubit, bit in pairs}
    order = [qubit_of_bit[bit] for bit in sorted(qubit_of_bit)]
    # A circuit may measure all of its qubits twice, into two registers.
    if order == list(range(num_qubits)) * (len(order) // max(num_qubits, 1)):
        return
    measured = set(order)
    faults = []
    if omitted := [qubit for qubit in range(num_qubits) if qubit not in measured]:
        faults.append(f"omit qubit{'s' * (len(omitted) > 1)} {_listed(omitted)}")
    if order != sorted(measured):
        faults.append(f"put the qubits in the order {_listed(order)}")
    message = (
        f"{source}: the final measurements {' and '.join(faults)}. They are ignored: a bit string "
        "here has one character for each qubit, and character i is qubit i, not classical bit i."
    )
    warnings.warn(InputWarning(message), stacklevel=2)


def _listed(qubits: Sequence[int]) -> str:
    shown = ", ".join(map(str, qubits[:_MOST_QUBITS_SHOWN]))
    return shown if len(qubits) <= _MOST_QUBITS_SHOWN else f"{shown}, … ({len(qubits)} in all)"
