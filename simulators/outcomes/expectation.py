"""An expectation value as one amplitude for each term, of that term's light cone."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import lru_cache, partial
from time import perf_counter
from typing import NamedTuple

from feynbench.circuits import GATES, Circuit, Gate, inverse
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.outcomes.costs import Costs, part_of
from feynbench.simulators.outcomes.gate_algebra import derived_circuit
from feynbench.simulators.outcomes.pauli_cone import PauliCone, PauliCones
from feynbench.simulators.protocol import Observable, Resources, Result, Simulator
from feynbench.simulators.rounding import LOG2_DOUBLE_ROUNDING, log2_allowed_error, rounding_details

Paulis = tuple[tuple[int, str], ...]

_CONE_S_PER_GATE = 8e-6


class Term(NamedTuple):
    """A term's value is `weight` times the amplitude of `doubled` at all zeros, if there is one."""

    coefficient: float
    weight: float
    doubled: Circuit | None
    cone_gates: int = 0

    @property
    def nominal_s(self) -> float:
        """About what it took to find."""
        return _CONE_S_PER_GATE * (self.cone_gates + 4)


def merged_terms(observable: Observable) -> dict[Paulis, float]:
    """The coefficient of each distinct string."""
    coefficients: dict[Paulis, float] = defaultdict(float)
    for coefficient, paulis in observable.terms:
        coefficients[paulis] += coefficient
    return coefficients


def terms_in_light_cones(circuit: Circuit, coefficients: Mapping[Paulis, float]) -> Iterator[Term]:
    cones = PauliCones(circuit)
    for paulis, coefficient in coefficients.items():
        cone = cones.of(paulis)
        if cone.gates:
            yield Term(coefficient, coefficient * cone.sign, sandwich(cone), len(cone.gates))
        else:
            is_diagonal = all(letter == "Z" for letter in cone.paulis.values())
            yield Term(coefficient, coefficient * cone.sign * is_diagonal, None)


class SumOfTerms:
    """The value, the errors and the costs of the terms so far."""

    def __init__(self, count: int, resources: Resources) -> None:
        self._count = count
        # A term is at most 1, and its digits count against that, so a zero needs no second try.
        self._resources = replace(resources, scale=1.0)
        # Terms that differ by a shift along a lattice often have the same cone.
        self._results: dict[Circuit, Result] = {}
        self._values: list[float] = []
        self._costs = Costs()
        self._norm = self._error_bound = self._rounding_error = 0.0
        self._most_gates = 0

    def add(self, term: Term, amplitude: Callable[[Resources], Result] | None) -> None:
        """`amplitude` is called if the term has a cone that no earlier one had."""
        self._norm += abs(term.coefficient)
        if term.doubled is None:
            self._values.append(term.weight)
            return
        if (result := self._results.get(term.doubled)) is None:
            assert amplitude
            result = amplitude(part_of(self._resources, len(self._values), self._count))
            self._results[term.doubled] = result
            self._costs.add(result)
        self._values.append(term.weight * complex(result.amplitude).real)
        self._error_bound += abs(term.weight) * result.error_bound
        self._rounding_error += abs(term.weight) * (result.rounding_error or 0.0)
        self._most_gates = max(self._most_gates, term.cone_gates)

    def result(self, began: float) -> Result:
        """All time since `began` that was not contraction counts as planning."""
        costs, results = self._costs, self._results.values()
        of_one_term = ("exact", "rounding_error", "log2_rounding_error", "imprecise")
        details = {
            "precision": "double",
            **{name: value for name, value in costs.details.items() if name not in of_one_term},
            "terms": self._count,
            "cone_gates": self._most_gates,
        }
        if all(result.rounding_error is not None for result in results):
            error = self._rounding_error + self._norm * 2**LOG2_DOUBLE_ROUNDING
            allowed = self._norm * 2 ** log2_allowed_error(str(details["precision"]))
            details |= rounding_details(math.log2(error) if error else -math.inf, error > allowed)
        total = Amplitude(complex(math.fsum(self._values)))
        if results and costs.plan_s is None:  # The simulator does not say how its time divides.
            return Result(total, None, costs.contract_s, self._error_bound, details)
        contract_s = costs.contract_s or 0.0
        plan_s = max(perf_counter() - began - contract_s, costs.plan_s or 0.0)
        return Result(total, plan_s, contract_s, self._error_bound, details)


def expectation_in_light_cones(
    simulator: Simulator, circuit: Circuit, observable: Observable, resources: Resources
) -> Result:
    """Σ c·⟨0|U† P U|0⟩ over the terms c·P, with U cut down to the gates that matter to P."""
    began, coefficients = perf_counter(), merged_terms(observable)
    total = SumOfTerms(len(coefficients), resources)
    for term in terms_in_light_cones(circuit, coefficients):
        doubled = term.doubled
        if doubled is None:
            total.add(term, None)
        else:
            total.add(term, partial(simulator.amplitude, doubled, "0" * doubled.num_qubits))
    return total.result(began)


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
