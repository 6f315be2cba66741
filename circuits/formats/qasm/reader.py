"""Reading OpenQASM 2 and 3. The whole file is checked against the limits before it is expanded."""

import warnings
from collections.abc import Callable
from typing import Literal, get_args

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.errors import InputError, InputWarning, unknown_name
from feynbench.circuits.formats.qasm import u_gate as u_notes
from feynbench.circuits.parameters import Parameters, warn_of_unused

UGate = Literal["qiskit", "specification"]


def parse_qasm(
    text: str,
    source: str = "<string>",
    *,
    parameters: Parameters | None = None,
    u_gate: UGate | None = None,
    include: Callable[[str], str] | None = None,
) -> Circuit:
    """Read OpenQASM 2 or 3. `source` names it in errors.

    `parameters` has a value for each `input`. `u_gate` says whose `U` version 3 means: by default
    Qiskit's, with a warning where that can change a probability. `include` gives the text of an
    included file, from a path that starts in the folder of `source`.

    >>> parse_qasm("OPENQASM 2.0; qreg a[1]; qreg b[2]; cz a[0], b[1];").gates
    (Gate(name='cz', qubits=(0, 2), params=()),)
    >>> parse_qasm("OPENQASM 3.0; gphase(0.5); inv @ s $1;")
    Circuit(num_qubits=2, gates=(Gate(name='sdg', qubits=(1,), params=()),), global_phase=0.5)
    """
    # The parser is imported only when there is OpenQASM to read.
    from feynbench.circuits.formats.qasm.expansion import Expansion
    from feynbench.circuits.formats.qasm.interpreter import Interpreter
    from feynbench.circuits.formats.qasm.statements import File

    if u_gate not in (None, *get_args(UGate)):
        raise InputError(unknown_name("u_gate", str(u_gate), get_args(UGate)))
    file = File(source, text)
    version = file.version()
    if version == 2 and "@" not in file.code:  # With no modifier, nothing is of version 3.
        u_gate = "qiskit"
    interpreter = Interpreter(version, parameters, u_gate, include)
    interpreter.read_file(file)
    if not interpreter.scope.qubits.size:
        cause = "the file declares no qubits: expected a line like 'qreg q[2];'"
        raise file.head.blamed(InputError(cause))
    expansion = Expansion(interpreter.scope.qubits.size)
    try:
        circuit = expansion.of(interpreter.steps, interpreter.measured.bits())
    except InputError as error:
        raise file.head.blamed(error) from None
    if expansion.doubtful_place:
        _warn(f"{expansion.doubtful_place}: {u_notes.WARNING}")
    for name, statement in interpreter.measured.undeclared.items():
        _warn(f"{statement.place()}: {name!r} is not declared. Its 'measure' is read without it.")
    for name, statement in interpreter.redefined.items():
        _warn(
            f"{statement.place()}: {name!r} is defined after its use, and not as the built-in gate "
            "of that name. The calls above mean the built-in gate."
        )
    warn_of_unused(parameters, interpreter.inputs, source)
    return circuit


def _warn(message: str) -> None:
    warnings.warn(InputWarning(message), stacklevel=3)
