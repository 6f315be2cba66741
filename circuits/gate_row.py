"""The columns of the table of gates, and the values that many rows share."""

from collections.abc import Callable
from typing import Literal, NamedTuple

from feynbench.circuits.matrices import Matrix, adjoint, from_params, to_params

Format = Literal[
    "qasm",  # OpenQASM 2 and 3: read as a gate of the standard include files.
    "qelib1",  # The original qelib1.inc, which is all that the writer relies on.
    "qasm_vendor",  # Braket, Quantinuum and old Qiskit. A file's own gates take precedence.
    "qasm_controlled",  # Old Qiskit: the gate on the last qubit, with all the others as controls.
    "grcs",  # Read and written.
    "qsim",  # Only read. The reader converts the angles of `cp` and `rxy`.
    "qc",
    "real",
]
Toolkit = Literal[
    "qiskit",  # A key of `get_standard_gate_name_mapping`.
    "cirq",  # An attribute of `cirq`. Gates on one or two qubits are recognised by their matrix.
    "aer",  # Qiskit's name, if Aer's state vector takes the gate. `mcx` takes a list of controls.
    "aer_mps",  # Qiskit's name, if Aer's matrix product state takes the gate.
    "ddsim",  # A method of MQT's circuit. Those that start with `mc` take a set of controls.
    "quimb",  # A label for `apply_gate`.
    "tensorcircuit",  # A method of its circuit.
    "pyzx",  # A name for `add_gate`.
]


class GateKind(NamedTuple):
    """What a gate name takes, and its matrix as a function of the parameters."""

    num_qubits: int
    num_params: int
    matrix: Callable[..., Matrix]


def fixed(matrix: Matrix) -> GateKind:
    """The kind of a gate without parameters."""
    return GateKind(len(matrix).bit_length() - 1, 0, lambda: [list(row) for row in matrix])


def _negated(*angles: float) -> tuple[float, ...]:
    return tuple(-angle for angle in angles)


def inverse_euler_angles(theta: float, phi: float, lam: float, *gamma: float) -> tuple[float, ...]:
    """U(θ, φ, λ)† = U(−θ, −λ, −φ). The further phase γ of `cu` changes its sign."""
    return _negated(theta, lam, phi, *gamma)


class Inverse(NamedTuple):
    """The one gate that undoes another, global phase included."""

    name: str | None = None
    """None if it has the same name."""
    params: Callable[..., tuple[float, ...]] = _negated
    """From the gate's parameters to those of its inverse."""


ITSELF = Inverse()
NEGATED_ANGLES = Inverse()
NEGATED_FIRST_ANGLE = Inverse(params=lambda theta, axis: (-theta, axis))
REVERSED_EULER_ANGLES = Inverse(params=inverse_euler_angles)
ADJOINT_MATRIX = Inverse(params=lambda *params: to_params(adjoint(from_params(params))))
IN_PARTS = None
"""The gate is decomposed, and each part is inverted."""


class Controlled(NamedTuple):
    """The gate `base` under so many controls, with the same parameters."""

    base: str
    num_controls: int


class GateRow(NamedTuple):
    """All the facts about one gate.

    `formats` and `toolkits` have a word for each `Format` or `Toolkit` that has the gate with the
    same matrix. In the row of `sdg`, "qasm qc=p*,s*" says that OpenQASM calls it `sdg` too, and
    that .qc files call it `p*` or `s*`. Of several names, the first is the one that is written.
    A toolkit that is not listed gets the gate's matrix or its decomposition.
    """

    kind: GateKind
    inverse: Inverse | None
    controlled: Controlled | None = None
    formats: str = ""
    toolkits: str = ""
    qasm_definition: str = ""
    """What follows `gate name` in a written file: exact, and in the gates of qelib1.inc.

    A gate with angles needs one, unless it is in qelib1.inc under its own name. For a gate without
    angles the writer can use the decomposition. Without the format `qasm`, the wires must be
    called w_0, w_1, …, by which the reader knows the definition for the writer's.
    """
