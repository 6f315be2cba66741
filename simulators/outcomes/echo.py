"""The echo 2^−n Tr(O C† O C), as an expectation value on twice the qubits.

Give each qubit a partner, in a Bell pair with it. Then a trace is an expectation value, and O on a
qubit before the circuit is the transpose of O on its partner after it.
"""

from itertools import product

from feynbench.circuits import Circuit, Gate, InputError, inverse
from feynbench.simulators.observable import Observable, PauliTerm
from feynbench.simulators.outcomes.gate_algebra import derived_circuit
from feynbench.simulators.outcomes.pauli_cone import PauliCones

_MOST_TERMS = 100


def check_echo(observable: Observable) -> None:
    if len(observable.terms) > _MOST_TERMS:
        raise InputError(
            f"observable: an echo takes at most {_MOST_TERMS} terms, since each pair of them is a "
            f"trace of its own, and this has {len(observable.terms):,}"
        )


def echo_as_expectation(circuit: Circuit, observable: Observable) -> tuple[Circuit, Observable]:
    """Each partner is numbered right after its qubit. Gates that cancel get none.

    >>> circuit = Circuit(9, (Gate("rx", (4,), (1.0,)),))
    >>> pair, both = echo_as_expectation(circuit, Observable.parse("Y4"))
    >>> pair.num_qubits, str(both)
    (2, '- Y0 Y1')
    """
    gates, after, before = list(circuit.gates), observable.terms, observable.terms
    if len(observable.terms) == 1:
        # The trace is cyclic, so gates cancel at both ends.
        gates, after = _in_light_cone(circuit.num_qubits, gates, observable.terms[0])
        gates, before = _in_light_cone(circuit.num_qubits, [*inverse(gates)], observable.terms[0])
        gates = list(inverse(gates))
    used = {qubit for gate in gates for qubit in gate.qubits}
    used.update(qubit for term in (*after, *before) for qubit, _ in term.paulis)
    wires = {qubit: 2 * place for place, qubit in enumerate(sorted(used or {0}))}
    pairs = (g for w in wires.values() for g in (Gate("h", (w,)), Gate("cx", (w, w + 1))))
    moved = (Gate(name, tuple(wires[q] for q in qubits), params) for name, qubits, params in gates)
    terms = []
    for late, early in product(after, before):
        sign = (-1) ** sum(letter == "Y" for _, letter in early.paulis)
        paulis = [(wires[qubit], letter) for qubit, letter in late.paulis]
        paulis += [(wires[qubit] + 1, letter) for qubit, letter in early.paulis]
        terms.append(PauliTerm(sign * late.coefficient * early.coefficient, tuple(paulis)))
    return derived_circuit(2 * len(wires), (*pairs, *moved)), Observable(tuple(terms))


def _in_light_cone(
    num_qubits: int, gates: list[Gate], term: PauliTerm
) -> tuple[list[Gate], tuple[PauliTerm]]:
    cone = PauliCones(derived_circuit(num_qubits, tuple(gates))).of(term.paulis)
    return cone.gates, (PauliTerm(cone.sign * term.coefficient, tuple(cone.paulis.items())),)
