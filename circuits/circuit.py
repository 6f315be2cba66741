"""The circuit model."""

from dataclasses import dataclass, field
from math import isfinite

from feynbench.circuits.errors import InputError, unknown_gate
from feynbench.circuits.gates import GATES, MATRIX_GATES, Gate
from feynbench.circuits.matrices import from_params, unitarity_error
from feynbench.circuits.measurements import Measurements

# Some simulators take a matrix as it is and others its decomposition. They must not disagree.
_MOST_UNITARITY_ERROR = 1e-12


@dataclass(frozen=True)
class Circuit:
    """The unitary e^(i·global_phase) · gates[-1] ⋯ gates[0], applied to |0…0⟩.

    >>> len(Circuit(2, (Gate("h", (0,)), Gate("cx", (0, 1)))).gates)
    2
    """

    num_qubits: int
    gates: tuple[Gate, ...] = ()
    global_phase: float = 0.0
    measurements: Measurements | None = field(default=None, repr=False, compare=False)
    """Those of the file or the object that it was read from. Simulators see only the gates."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "gates", tuple(self.gates))
        if self.num_qubits < 1:
            raise InputError(f"a circuit needs at least one qubit, not {self.num_qubits}")
        if not isfinite(self.global_phase):
            raise InputError(f"the global phase is {self.global_phase}, not a finite number")
        for position, gate in enumerate(self.gates):
            if fault := gate_fault(gate, self.num_qubits):
                raise InputError(f"gate {position}: {fault}")

    @property
    def own_qubits(self) -> int:
        """`num_qubits` without those that deferring measurements and resets has added."""
        return self.measurements.own_qubits if self.measurements else self.num_qubits


def gate_fault(gate: Gate, num_qubits: int) -> str | None:
    """Why `gate` cannot stand in a circuit of `num_qubits` qubits, or None if it can."""
    name, qubits, params = gate
    kind = GATES.get(name)
    if kind is None:
        return unknown_gate(name, GATES)
    if len(qubits) != kind.num_qubits:
        return f"{name!r} acts on {kind.num_qubits} qubit(s), not {len(qubits)}"
    if len(params) != kind.num_params:
        return f"{name!r} takes {kind.num_params} parameter(s), not {len(params)}"
    for qubit in qubits:
        if not 0 <= qubit < num_qubits:
            return f"qubit {qubit} is out of range: the qubits are 0 to {num_qubits - 1}"
    if len(qubits) > 1 and len(set(qubits)) < len(qubits):
        return f"{name!r} names a qubit twice"
    if params and not all(map(isfinite, params)):
        return f"{name!r} has a parameter that is not a finite number"
    if name in MATRIX_GATES:
        return _unitarity_fault(name, params)
    return None


def _unitarity_fault(name: str, params: tuple[float, ...]) -> str | None:
    error = unitarity_error(from_params(params))
    if error <= _MOST_UNITARITY_ERROR:
        return None
    advice = ". Give all digits, or let matrix_gate() mend it." if error < 1e-5 else ""
    return f"the matrix of {name!r} is not unitary: M†M is {error:.1e} from the identity{advice}"


def check_bits(bits: str | None, num_qubits: int, alphabet: str = "01") -> str:
    """Return `bits`, or all zeros for None. Character i is qubit i.

    >>> check_bits(None, 3)
    '000'
    """
    if bits is None:
        return "0" * num_qubits
    if strays := set(bits).difference(alphabet):
        allowed = ", ".join(map(repr, alphabet))
        raise InputError(f"bits: {min(strays)!r} is not one of {allowed}")
    if len(bits) != num_qubits:
        raise InputError(f"bits: {len(bits)} characters for a circuit of {num_qubits} qubits")
    return bits
