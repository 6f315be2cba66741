"""One way in for everything that can stand for a circuit."""

import os
from pathlib import Path
from typing import Protocol

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.files import TEXT, parse_circuit, read_circuit
from feynbench.circuits.formats.qasm.reader import UGate
from feynbench.circuits.formats.toolkits import converter_of
from feynbench.circuits.parameters import Parameters, warn_of_unused


class _QiskitCircuit(Protocol):
    @property
    def num_clbits(self) -> int: ...


class _CirqCircuit(Protocol):
    def all_qubits(self) -> object: ...


class _QuimbCircuit(Protocol):
    @property
    def num_gates(self) -> int: ...


CircuitSource = Circuit | str | os.PathLike[str] | _QiskitCircuit | _CirqCircuit | _QuimbCircuit


def load(
    source: CircuitSource, *, parameters: Parameters | None = None, u_gate: UGate | None = None
) -> Circuit:
    """The circuit in a file, in a text, or in an object of Qiskit, Cirq or quimb.

    A string is a text if it has a line end or a semicolon and names no file. The global phase is
    kept. `parameters` gives values to the circuit's open parameters, by name, or in any way that
    Qiskit binds them. `u_gate` chooses the matrix of OpenQASM 3's `U`.

    >>> load("qreg q[2]; cx q[0], q[1];").gates
    (Gate(name='cx', qubits=(0, 1), params=()),)
    """
    if isinstance(source, Circuit):
        warn_of_unused(parameters, (), "Circuit")
        return source
    if isinstance(source, str) and _is_text(source):
        content = source.encode(errors="replace")
        return parse_circuit(TEXT, content, parameters=parameters, u_gate=u_gate)
    if isinstance(source, str | os.PathLike):
        path = os.path.expanduser(source)  # noqa: PTH111
        return read_circuit(Path(path), parameters=parameters, u_gate=u_gate)
    if convert := converter_of(source):
        return convert(source, parameters)
    raise TypeError(
        "a circuit is a path, the text of a circuit file, or a circuit of feynbench, Qiskit, Cirq "
        f"or quimb, not {type(source).__name__!r}"
    )


def is_circuit(value: object) -> bool:
    """Whether `value` is a circuit object of ours or of a toolkit, which `load` takes."""
    return isinstance(value, Circuit) or converter_of(value) is not None


def _is_text(source: str) -> bool:
    return not {"\n", "\r", ";"}.isdisjoint(source) and not os.path.exists(source)  # noqa: PTH110
