"""From a parsed OpenQASM program to a `Circuit`: definitions expanded, measurements dropped."""

from cmath import exp
from collections.abc import Container, Iterator, Sequence
from typing import Any

from feynbench.circuits.circuit import Circuit, gate_fault
from feynbench.circuits.errors import InputError
from feynbench.circuits.gates import GATES, Gate, Matrix, gate_matrix
from feynbench.circuits.limits import check_size
from feynbench.circuits.qasm_writer import GLOBAL_PHASE

ALIASES = {"U": "u", "CX": "cx"}
_ROUNDING = 2e-14


class InstructionError(Exception):
    """Instruction number `position` of a program cannot be part of a circuit."""

    def __init__(self, position: int, cause: str) -> None:
        super().__init__(cause)
        self.position = position
        self.cause = cause


def expand_program(program: Any, declared: Container[str]) -> Circuit:
    """The circuit of Qiskit's `program`, whose file declares the gates named in `declared`."""
    from qiskit.exceptions import QiskitError

    expander = _Expander(declared)
    gates: list[Gate] = []
    global_phase = 0.0
    measured: set[int] = set()
    for position, (operation, qubits) in enumerate(_steps(program)):
        try:
            if operation.name == "measure":
                measured.update(qubits)
                continue
            if operation.name != "barrier" and not measured.isdisjoint(qubits):
                raise InputError(
                    f"{operation.name!r} follows a 'measure' of its qubit, which is not unitary: "
                    "only final measurements are dropped"
                )
            check_size(num_gates=len(gates) + expander.size(operation))
            for gate in expander.expand(operation, qubits):
                if gate.name == GLOBAL_PHASE:
                    global_phase += gate.params[0]
                else:
                    gates.append(gate)
        except InputError as error:
            raise InstructionError(position, str(error)) from None
        except RecursionError:
            raise InstructionError(position, "gate definitions are nested too deeply") from None
        except (QiskitError, ArithmeticError, ValueError) as error:
            reason = getattr(error, "message", error)
            cause = f"cannot evaluate an angle in {operation.name!r}: {reason}"
            raise InstructionError(position, cause) from None
    return Circuit(program.num_qubits, tuple(gates), global_phase)


def _steps(program: Any) -> Iterator[tuple[Any, tuple[int, ...]]]:
    number = {qubit: index for index, qubit in enumerate(program.qubits)}
    for instruction in program.data:
        yield instruction.operation, tuple([number[qubit] for qubit in instruction.qubits])


class _Expander:
    """Turns operations into gates. A declared gate means what its body says, whatever its name."""

    def __init__(self, declared: Container[str]) -> None:
        self._declared = declared
        self._sizes: dict[str, int] = {}
        self._bodies: dict[tuple[str, tuple[float, ...]], list[Gate]] = {}

    def size(self, operation: Any) -> int:
        """How many gates `operation` stands for, found without expanding it."""
        name = operation.name
        if name not in self._declared:
            return 1
        if name not in self._sizes:
            if operation.definition is None:
                raise InputError(f"{name!r} is an 'opaque' gate: the file gives it no matrix")
            parts = sum(self.size(part) for part, _ in _steps(operation.definition))
            self._sizes[name] = max(parts, 1)  # An empty gate costs time to expand too.
        return self._sizes[name]

    def expand(self, operation: Any, qubits: tuple[int, ...]) -> list[Gate]:
        name, params = operation.name, tuple(map(float, operation.params))
        if name in self._declared:
            if (name, params) not in self._bodies:
                self._bodies[name, params] = self._body(operation, params)
            return [
                Gate(part.name, tuple([qubits[wire] for wire in part.qubits]), part.params)
                for part in self._bodies[name, params]
            ]
        if name == "barrier":
            return []
        gate = Gate("id", qubits) if name == "u0" else Gate(ALIASES.get(name, name), qubits, params)
        if params and (fault := gate_fault(gate, max(qubits) + 1)):
            raise InputError(fault)
        return [gate]

    def _body(self, operation: Any, params: tuple[float, ...]) -> list[Gate]:
        """The definition's gates, or the one known gate of its name if that is the same matrix."""
        body = [gate for step in _steps(operation.definition) for gate in self.expand(*step)]
        named = Gate(operation.name, tuple(range(operation.num_qubits)), params)
        return [named] if _is_product(named, body) else body


def _known_matrix(gate: Gate) -> Matrix | None:
    if gate.name == GLOBAL_PHASE and len(gate.qubits) == len(gate.params) == 1:
        return [[exp(1j * gate.params[0]), 0], [0, exp(1j * gate.params[0])]]
    if gate.name in GATES and not gate_fault(gate, max(gate.qubits) + 1):
        return gate_matrix(gate)
    return None


def _is_product(gate: Gate, parts: Sequence[Gate]) -> bool:
    """Whether `gate` is a known gate whose matrix, phase included, is the product of `parts`."""
    import numpy as np

    expected = _known_matrix(gate)
    if expected is None:
        return False
    size = len(expected)
    product = np.eye(size).reshape((2,) * len(gate.qubits) + (size,))
    for part in parts:
        front = range(len(part.qubits))
        moved = np.moveaxis(product, part.qubits, front)
        applied = np.array(_known_matrix(part)) @ moved.reshape(2 ** len(front), -1)
        product = np.moveaxis(applied.reshape(moved.shape), front, part.qubits)
    return bool(np.abs(product.reshape(size, size) - np.array(expected)).max() < _ROUNDING)
