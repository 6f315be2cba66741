"""What the adapters share whose libraries build the whole state."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from math import fsum
from time import perf_counter
from typing import Any

from feynbench.circuits import Circuit, Gate
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.observable import Observable, PauliTerm
from feynbench.simulators.outcomes.costs import Costs, part_of
from feynbench.simulators.outcomes.pauli_cone import PauliCones
from feynbench.simulators.protocol import Resources, Result

Question = tuple[Circuit, Sequence[PauliTerm]]
"""A circuit, and the terms to measure on its state."""

# Below this many qubits, a gate's time is that of its conversion.
_FREE_QUBITS = 14


def check_fits(what: str, log2_bytes: int, resources: Resources) -> None:
    """Refuse at once what the library would try to allocate."""
    spare = spare_bytes(resources)
    if 1 << log2_bytes > spare:
        raise MemoryError(f"{what} takes 2^{log2_bytes} bytes, and {spare / 1e6:.0f} MB are left")


def part_of_state(state: Any, pattern: str) -> Any:
    """A view with an axis for each dot, of a NumPy vector whose lowest bit is qubit 0."""
    places = tuple(slice(None) if bit == "." else int(bit) for bit in pattern)
    return state.reshape((2,) * len(pattern)).T[(*places, ...)]


def vector_prefers_cones(whole: Circuit, cones: Sequence[Circuit]) -> bool:
    """Whether the cones' state vectors take less work than the one of their union."""

    def work(circuit: Circuit) -> int:
        return len(circuit.gates) << max(circuit.num_qubits, _FREE_QUBITS)

    return sum(map(work, cones)) < work(whole)


def expectation_on_states(
    measure: Callable[[Circuit, Sequence[PauliTerm], Resources], Result],
    prefers_cones: Callable[[Circuit, Sequence[Circuit]], bool],
    circuit: Circuit,
    observable: Observable,
    resources: Resources,
) -> Result:
    """The library's `measure`, on one state for all terms or on one for each light cone.

    The cones are those that our own engines get.
    """
    start = perf_counter()
    cones = PauliCones(circuit)
    by_cone: dict[Circuit, list[PauliTerm]] = defaultdict(list)
    for coefficient, paulis in observable.terms:
        gates, string, sign = cones.of(paulis)
        cone, terms = _compacted(gates, [PauliTerm(sign * coefficient, tuple(string.items()))])
        by_cone[cone] += terms
    questions: list[Question] = list(by_cone.items())
    if len(questions) > 1:
        union = _compacted(_reaching(circuit, observable), observable.terms)
        if not prefers_cones(union[0], list(by_cone)):
            questions = [union]
    costs, values = Costs(plan_s=perf_counter() - start), []
    for index, question in enumerate(questions):
        result = measure(*question, part_of(resources, index, len(questions)))
        values.append(result.real)
        costs.add(result)
    details = {**costs.details, "states": len(questions)}
    return Result(Amplitude(complex(fsum(values))), costs.plan_s, costs.contract_s, details=details)


def _reaching(circuit: Circuit, observable: Observable) -> list[Gate]:
    """The gates from which a wire leads to a qubit of the observable."""
    reached, kept = {qubit for term in observable.terms for qubit, _ in term.paulis}, []
    for gate in reversed(circuit.gates):
        if not reached.isdisjoint(gate.qubits):
            reached.update(gate.qubits)
            kept.append(gate)
    return kept[::-1]


def _compacted(gates: Sequence[Gate], terms: Iterable[PauliTerm]) -> Question:
    """The question on only the qubits that it uses, which keep their order."""
    observable = Observable(tuple(terms))
    used = {qubit for term in observable.terms for qubit, _ in term.paulis}
    used.update(qubit for gate in gates for qubit in gate.qubits)
    wire = {qubit: index for index, qubit in enumerate(sorted(used))}
    moved = (gate._replace(qubits=tuple(wire[qubit] for qubit in gate.qubits)) for gate in gates)
    return Circuit(len(wire) or 1, tuple(moved)), observable.relabelled(wire).terms
