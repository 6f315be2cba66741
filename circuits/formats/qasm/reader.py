"""Reading OpenQASM 2 and 3. The whole file is checked against the limits before it is expanded."""

import warnings
from collections.abc import Callable
from math import isfinite
from typing import TYPE_CHECKING, Literal, get_args

from feynbench.circuits.circuit import Circuit
from feynbench.circuits.controls import PHASE, with_controls
from feynbench.circuits.errors import LATE_RESET, InputError, InputWarning, unknown_name
from feynbench.circuits.formats.qasm import u_gate as u_notes
from feynbench.circuits.formats.qasm.modifiers import DEFERRED, RESET, without_deferred_controls
from feynbench.circuits.gates import GATES, Gate
from feynbench.circuits.measurements import warn_of_measurement_map
from feynbench.circuits.parameters import Parameters, warn_of_unused
from feynbench.circuits.periods import angle_sum

if TYPE_CHECKING:
    from feynbench.circuits.formats.qasm.interpreter import Application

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
    circuit = _Expansion(interpreter.scope.qubits.size).of(interpreter.steps)
    for name, statement in interpreter.measured.undeclared.items():
        _warn(f"{statement.place()}: {name!r} is not declared. Its final 'measure' is dropped.")
    for name, statement in interpreter.redefined.items():
        _warn(
            f"{statement.place()}: {name!r} is defined after its use, and not as the built-in gate "
            "of that name. The calls above mean the built-in gate."
        )
    if first := interpreter.measured.first_statement:
        warn_of_measurement_map(interpreter.measured.pairs(), circuit.num_qubits, first.place())
    warn_of_unused(parameters, interpreter.inputs, source)
    return circuit


class _Expansion:
    """Makes plain gates of the steps, and takes out what only stood in for a gate."""

    def __init__(self, num_qubits: int) -> None:
        self._num_qubits = num_qubits
        self._gates: list[Gate] = []
        self._global_phase = 0.0
        self._doubtful_place = ""
        # The qubits of the first `_num_seen` gates. They are looked at only if a reset asks.
        self._touched: set[int] = set()
        self._num_seen = 0

    def of(self, steps: "list[Gate | Application]") -> Circuit:
        for step in steps:
            if isinstance(step, Gate):
                self._gates.append(step)
                continue
            try:
                self._expand(step)
            except InputError as error:
                raise step.statement.blamed(error) from None
        if self._doubtful_place:
            _warn(f"{self._doubtful_place}: {u_notes.WARNING}")
        return Circuit(self._num_qubits, tuple(self._gates), self._global_phase)

    def _expand(self, step: "Application") -> None:
        for gate in step.gates():
            if gate.name in GATES:
                self._gates.append(gate)
            elif gate.name == PHASE:
                if not isfinite(self._global_phase + gate.params[0]):
                    raise InputError("the global phase is not a finite number")
                self._global_phase = angle_sum(self._global_phase, gate.params[0])
            elif gate.name == RESET:
                if gate.qubits[0] in self._touched_so_far():
                    raise InputError(LATE_RESET)
            elif DEFERRED in gate.name:
                self._touched_so_far().update(gate.qubits)  # But not a qubit that it borrows.
                self._gates += with_controls(*without_deferred_controls(gate), self._num_qubits)
                self._num_seen = len(self._gates)
            elif gate.name == u_notes.DOUBT:
                self._doubtful_place = self._doubtful_place or step.statement.place()

    def _touched_so_far(self) -> set[int]:
        for name, qubits, _ in self._gates[self._num_seen :]:
            self._touched.update(qubits if name != "id" else ())
        self._num_seen = len(self._gates)
        return self._touched


def _warn(message: str) -> None:
    warnings.warn(InputWarning(message), stacklevel=3)
