"""The probability of an outcome on some qubits, as one amplitude of a doubled circuit."""

from dataclasses import replace
from time import perf_counter

from feynbench.circuits import Circuit, Gate, inverse
from feynbench.simulators.outcomes.gate_algebra import flipped_qubits
from feynbench.simulators.protocol import Resources, Result, Simulator


def marginal_probability(
    simulator: Simulator, circuit: Circuit, bits: str, resources: Resources
) -> Result:
    """⟨0|C† Π C|0⟩, where Π projects on `bits`. The amplitude's error bound is the result's."""
    start = perf_counter()
    doubled, doubled_bits = doubled_circuit(circuit, bits)
    doubling_s = perf_counter() - start
    result = simulator.amplitude(doubled, doubled_bits, resources)
    return replace(result, plan_s=None if result.plan_s is None else result.plan_s + doubling_s)


def doubled_circuit(circuit: Circuit, bits: str) -> tuple[Circuit, str]:
    """D and d with ⟨d|D|0…0⟩ = ⟨0|C† Π C|0⟩: C, a CX from each measured qubit to an ancilla, C†.

    Each ancilla is numbered right after its qubit, so a cut in qubit order at most doubles in rank.
    """
    measured = [qubit for qubit, bit in enumerate(bits) if bit != "."]
    cone = light_cone(circuit, measured)
    wires = {}
    doubled_bits: list[str] = []
    for qubit in sorted({*measured, *(qubit for gate in cone for qubit in gate.qubits)}):
        wires[qubit] = len(doubled_bits)
        doubled_bits += ["0"] if bits[qubit] == "." else ["0", bits[qubit]]
    forward = [gate._replace(qubits=tuple(wires[q] for q in gate.qubits)) for gate in cone]
    copies = [Gate("cx", (wires[qubit], wires[qubit] + 1)) for qubit in measured]
    return Circuit(len(doubled_bits), (*forward, *copies, *inverse(forward))), "".join(doubled_bits)


def light_cone(circuit: Circuit, measured: list[int]) -> list[Gate]:
    """The gates that do not cancel in C† Π C.

    From the last gate back, O is Π conjugated by the gates so far. A gate commutes with O, and so
    cancels, if both commute with Z on each qubit that they share.
    """
    acted_on, flipped = set(measured), set[int]()
    cone = []
    for gate in reversed(circuit.gates):
        flips = flipped_qubits(gate)
        if not (acted_on.isdisjoint(flips) and flipped.isdisjoint(gate.qubits)):
            cone.append(gate)
            acted_on.update(gate.qubits)
            flipped.update(flips)
    return cone[::-1]
