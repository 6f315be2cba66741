"""An expectation value as one amplitude for each term, of that term's light cone."""

import math
from collections import defaultdict
from dataclasses import replace
from functools import lru_cache
from time import perf_counter

from feynbench.circuits import GATES, Circuit, Gate, inverse
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.outcomes.costs import Costs, part_of
from feynbench.simulators.outcomes.gate_algebra import derived_circuit
from feynbench.simulators.outcomes.pauli_cone import PauliCone, PauliCones
from feynbench.simulators.protocol import Observable, Resources, Result, Simulator
from feynbench.simulators.rounding import LOG2_DOUBLE_ROUNDING, log2_allowed_error, rounding_details


def expectation_in_light_cones(
    simulator: Simulator, circuit: Circuit, observable: Observable, resources: Resources
) -> Result:
    """Σ c·⟨0|U† P U|0⟩ over the terms c·P, with U cut down to the gates that matter to P."""
    start = perf_counter()
    coefficients: dict[tuple[tuple[int, str], ...], float] = defaultdict(float)
    for coefficient, paulis in observable.terms:
        coefficients[paulis] += coefficient
    cones, costs = PauliCones(circuit), Costs()
    norm = math.fsum(map(abs, coefficients.values()))
    # A term is at most 1, and its digits count against that: one that vanishes needs no second try.
    resources = replace(resources, scale=1.0)
    rounding_error = norm * 2**LOG2_DOUBLE_ROUNDING
    # Terms that differ by a shift along a lattice often have the same cone.
    results: dict[Circuit, Result] = {}
    values, error_bound, simulator_s, most_gates = [], 0.0, 0.0, 0
    for index, (paulis, coefficient) in enumerate(coefficients.items()):
        cone = cones.of(paulis)
        if not cone.gates:
            is_diagonal = all(letter == "Z" for letter in cone.paulis.values())
            values.append(coefficient * cone.sign * is_diagonal)
            continue
        doubled = sandwich(cone)
        if (result := results.get(doubled)) is None:
            called = perf_counter()
            share = part_of(resources, index, len(coefficients))
            result = simulator.amplitude(doubled, "0" * doubled.num_qubits, share)
            simulator_s += perf_counter() - called
            results[doubled] = result
            costs.add(result)
        values.append(coefficient * cone.sign * complex(result.amplitude).real)
        error_bound += abs(coefficient) * result.error_bound
        rounding_error += abs(coefficient) * (result.rounding_error or 0.0)
        most_gates = max(most_gates, len(cone.gates))
    costs.details.pop("exact", None)  # The sum of the terms is rounded.
    details = {
        "precision": "double",
        **costs.details,
        "terms": len(coefficients),
        "cone_gates": most_gates,
    }
    for name in ("rounding_error", "log2_rounding_error", "imprecise"):
        details.pop(name, None)
    if all(result.rounding_error is not None for result in results.values()):
        allowed = norm * 2 ** log2_allowed_error(str(details["precision"]))
        log2_error = math.log2(rounding_error) if rounding_error else -math.inf
        details |= rounding_details(log2_error, rounding_error > allowed)
    plan_s = perf_counter() - start - simulator_s + (costs.plan_s or 0)
    total = Amplitude(complex(math.fsum(values)))
    if results and costs.plan_s is None:  # The simulator does not say how its time divides.
        return Result(total, None, costs.contract_s, error_bound, details)
    return Result(total, plan_s, costs.contract_s or 0.0, error_bound, details)


def sandwich(cone: PauliCone) -> Circuit:
    """The circuit U† P U, on only the qubits that it uses, which keep their order."""
    used = sorted({*cone.paulis, *(qubit for gate in cone.gates for qubit in gate.qubits)})
    wire = {qubit: index for index, qubit in enumerate(used)}.__getitem__
    forward = [Gate(name, tuple(map(wire, qubits)), params) for name, qubits, params in cone.gates]
    middle = [Gate(letter.lower(), (wire(q),)) for q, letter in sorted(cone.paulis.items())]
    backward = []
    for name, qubits, params in reversed(forward):
        if undoing := _inverse_gate(name, tuple(params)):
            backward.append(Gate(undoing.name, qubits, undoing.params))
        else:
            backward += inverse([Gate(name, qubits, params)])
    return derived_circuit(len(used), (*forward, *middle, *backward))


@lru_cache(maxsize=4096)
def _inverse_gate(name: str, params: tuple[float, ...]) -> Gate | None:
    """The inverse, if it is one gate on the same qubits. A circuit repeats few kinds of gate."""
    slots = tuple(range(GATES[name].num_qubits))
    first, *others = inverse([Gate(name, slots, params)])
    return first if first.qubits == slots and not others else None
