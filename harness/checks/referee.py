"""A plain state vector, which shares only the gates' matrices with the simulators it judges."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from feynbench.circuits import Circuit, Gate, gate_matrix
from feynbench.simulators import Amplitude, Batch, Resources, Result

if TYPE_CHECKING:
    from numpy import complex128
    from numpy.typing import NDArray

_MOST_QUBITS = 24
_MOST_ENTRIES_UPDATED = 2**33


def is_cheap(qubits: int, gates: int) -> bool:
    """Whether the referee takes less than a gigabyte, and about a minute at most."""
    return qubits <= _MOST_QUBITS and gates << max(qubits, 12) <= _MOST_ENTRIES_UPDATED


@dataclass(frozen=True)
class Referee:
    """A simulator in double precision, and the program that loads it.

    A task that another method answers adds that method in a subclass.
    """

    def load(self) -> "Referee":
        return self

    def is_cheap(self, qubits: int, gates: int) -> bool:
        return is_cheap(qubits, gates)

    def amplitude(self, circuit: Circuit, bits: str, resources: Resources) -> Result:
        return Result(Amplitude(complex(final_state(circuit)[index_of(bits)])))

    def amplitudes(
        self, circuit: Circuit, bits: str | Sequence[str], resources: Resources
    ) -> Batch:
        state = final_state(circuit)
        if isinstance(bits, str):
            return Batch(state[index_of(bits)].ravel())  # type: ignore[arg-type]
        return Batch([complex(state[index_of(each)]) for each in bits])


def index_of(bits: str) -> tuple[int | slice, ...]:
    """Into `final_state`. A dot keeps its axis."""
    return tuple(slice(None) if bit == "." else int(bit) for bit in bits)


def final_state(circuit: Circuit) -> "NDArray[complex128]":
    """With one axis for each qubit."""
    import numpy as np

    state = np.zeros((2,) * circuit.num_qubits, complex)
    state.flat[0] = np.exp(1j * circuit.global_phase)
    return evolved(state, circuit.gates)


def evolved(state: "NDArray[complex128]", gates: Sequence[Gate]) -> "NDArray[complex128]":
    import numpy as np

    for gate in gates:
        size = len(gate.qubits)
        tensor = np.array(gate_matrix(gate), complex).reshape((2,) * 2 * size)
        state = np.tensordot(tensor, state, (range(size, 2 * size), gate.qubits))
        state = np.moveaxis(state, range(size), gate.qubits)
    return state
