"""A circuit's path integral, with its outputs still open."""

from collections.abc import Callable
from dataclasses import dataclass

from feynbench.circuits import Circuit, Gate
from feynbench.circuits.gates import MATRIX_GATES
from feynbench.simulators.pathsum.gate_rules import GateRule, exact_steps, gate_rule
from feynbench.simulators.protocol import UnsupportedError


@dataclass(frozen=True)
class Paths:
    """⟨y|C|z⟩ = 2^(−hadamards/2) Σ_x ω^(constant + Σ_v phases[v]·x_v) Π_(p ∈ signs) (−1)^(Π_p x).

    Here ω = e^(2πi/TURN), and the circuit's own global phase is left out. The sum is over the x
    with x_q = z_q and x_(outputs[q]) = y_q for each qubit q. Later variables have larger numbers.
    """

    constant: int
    phases: list[int]
    signs: list[list[int]]
    outputs: list[int]
    qubits: list[int]
    """The qubit on which each variable is first used. A later swap does not change it."""

    @property
    def hadamards(self) -> int:
        return len(self.phases) - len(self.outputs)


def trace_paths(circuit: Circuit, steps_of: Callable[[float], int | None] = exact_steps) -> Paths:
    """Give each H a new variable, except that two in a row on one wire are no gate at all.

    Without that exception, CX gates on one target would not share the H around their CZ.
    """
    inputs = range(circuit.num_qubits)
    constant, phases, qubits, current = 0, [0] * len(inputs), list(inputs), list(inputs)
    signs: list[list[int]] = []
    hadamard_due = [False] * len(inputs)
    rules: dict[tuple[str, tuple[float, ...]], GateRule] = {}

    def variable_on(qubit: int) -> int:
        if hadamard_due[qubit]:
            hadamard_due[qubit] = False
            signs.append([current[qubit], len(phases)])
            current[qubit] = len(phases)
            phases.append(0)
            qubits.append(qubit)
        return current[qubit]

    for position, gate in enumerate(circuit.gates):
        name, targets, params = gate
        rule = rules.get((name, params))
        if rule is None:
            rule = gate_rule(gate, steps_of)
            if rule is None:
                raise UnsupportedError(_refusal(position, gate))
            rules[name, params] = rule
        constant += rule.constant
        for kind, slots, steps in rule.operations:
            first = targets[slots[0]]
            if kind == "hadamard":
                hadamard_due[first] = not hadamard_due[first]
            elif kind == "phase":
                phases[variable_on(first)] += steps
            elif kind == "sign":
                signs.append([variable_on(targets[slot]) for slot in slots])
            else:
                second = targets[slots[1]]
                current[first], current[second] = current[second], current[first]
                due = hadamard_due[first]
                hadamard_due[first], hadamard_due[second] = hadamard_due[second], due
    return Paths(constant, phases, signs, [variable_on(qubit) for qubit in inputs], qubits)


def _refusal(position: int, gate: Gate) -> str:
    angles = "…" if gate.name in MATRIX_GATES else ", ".join(map(repr, gate.params))
    qubits = ", ".join(map(str, gate.qubits))
    return (
        f"gate {position}, {gate.name}({angles}) on qubit(s) {qubits}, has no exact sum of powers: "
        "its phases are not multiples of pi/48. Write such angles in full, as in 'pi/4', set "
        "feynmandd's option 'epsilon' to compile the gate to H and T within that "
        "error, or choose a simulator that takes any angle, such as feynrank or quimb."
    )
