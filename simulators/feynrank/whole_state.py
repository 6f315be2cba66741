"""Expectation values and probabilities from one state vector, where that is cheaper than cones.

Only the qubits in the question's light cone count. The state is a plan with all of them open.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from feynbench.circuits import Circuit, Gate
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.feynrank.plan import Plan, details_of, overhead_s
from feynbench.simulators.feynrank.planner import STEP_S
from feynbench.simulators.outcomes.expectation import Paulis, Term, terms_in_light_cones
from feynbench.simulators.outcomes.gate_algebra import derived_circuit
from feynbench.simulators.outcomes.marginal import doubled_circuit, light_cone
from feynbench.simulators.protocol import Resources, Result
from feynbench.simulators.rounding import (
    LOG2_DOUBLE_ROUNDING,
    log2_allowed_error,
    log2_plus,
    rounding_details,
)

MakePlan = Callable[..., Plan]
"""Takes a circuit, bits, and changes to the planner's settings."""

# Below this, light cones are kept: they are quick anyway, and exact on Clifford gates.
_NEGLIGIBLE_S = 0.005
_PAULI_S_PER_AMPLITUDE = 1e-9
_TRIAL_S = 1.0


@dataclass(frozen=True)
class Cone:
    """Some of a circuit's gates, on only the qubits that they or the question use."""

    circuit: Circuit
    places: Mapping[int, int]
    """The new number of each of those qubits."""

    @classmethod
    def of(cls, gates: list[Gate], asked: Iterable[int]) -> "Cone":
        used = sorted({*asked, *(qubit for gate in gates for qubit in gate.qubits)})
        places = {qubit: place for place, qubit in enumerate(used)}
        moved = (
            Gate(name, tuple(map(places.__getitem__, on)), params) for name, on, params in gates
        )
        return cls(derived_circuit(len(used), tuple(moved)), places)

    def rough_s(self) -> float:
        """About what its state takes, without planning it."""
        gates = len(self.circuit.gates)
        return overhead_s(10 * gates, len(self.places)) + gates * STEP_S * 2.0 ** len(self.places)


@dataclass(frozen=True)
class StateOfTerms:
    """One state that serves all terms of an observable."""

    plan: Plan
    places: Mapping[int, int]
    coefficients: Mapping[Paulis, float]

    @property
    def terms_s(self) -> float:
        return _terms_s(self.coefficients, len(self.places))

    def run(self, resources: Resources, began: float) -> Result:
        found = self.plan.first_try(range(self.plan.slices), 0, resources.progress, log2_scale=0.0)
        result, plan_s = found.result, perf_counter() - began - found.contract_s
        values = result.pauli_values([self._masks(paulis) for paulis in self.coefficients])
        weights = self.coefficients.values()
        total = math.fsum(weight * value for weight, value in zip(weights, values, strict=True))
        norm = math.fsum(map(abs, weights))
        # A state that is off by δ moves the value of a Pauli string by at most 2δ.
        relative = 2 * (2**result.log2_norm_error + result.shared_error + 2**LOG2_DOUBLE_ROUNDING)
        is_imprecise = relative > 2 ** log2_allowed_error(found.precision)
        details = {
            **details_of(found),
            **rounding_details(math.log2(norm * relative), is_imprecise),
            "terms": len(values),
            "state_qubits": len(self.places),
        }
        amplitude = Amplitude(complex(total), 2 * result.exponent)
        return Result(amplitude, plan_s, perf_counter() - began - plan_s, details=details)

    def _masks(self, paulis: Paulis) -> tuple[int, int]:
        """The qubits with X or Y, and those with Z or Y. The first qubit is the highest bit."""
        bits = [(1 << len(self.places) - 1 - self.places[q], letter) for q, letter in paulis]
        x, z = (sum(bit for bit, letter in bits if letter != other) for other in "ZX")
        return x, z


def planned_terms(
    make_plan: MakePlan, circuit: Circuit, coefficients: Mapping[Paulis, float], most_open: int
) -> Iterator[tuple[Term, Plan | None] | StateOfTerms]:
    """Each term with the plan of its light cone, unless an earlier one had the same cone.

    As soon as one state looks cheaper than the cones still to come, that is yielded last, and it
    stands for all terms. The prices are nominal, so the choice does not depend on the clock.
    """
    cone = _cone_of_terms(circuit, coefficients, most_open)
    state_s, state = math.inf, None
    if cone and any(coefficients.values()):
        state_s = _NEGLIGIBLE_S + cone.rough_s() + _terms_s(coefficients, len(cone.places))
    spent_s, seen = 0.0, set[Circuit]()
    for done, term in enumerate(terms_in_light_cones(circuit, coefficients), start=1):
        plan, price_s = None, term.nominal_s
        left = len(coefficients) - done
        if term.doubled and term.doubled not in seen and price_s * (1 + left) < 8 * state_s:
            seen.add(term.doubled)
            plan = make_plan(term.doubled, None, alternative_s=state_s / (1 + left / 8))
            price_s += 2 * plan.predicted_run_s if plan.predicted_s < 0.02 else plan.predicted_run_s
        is_unplanned = bool(term.doubled) and term.doubled not in seen
        spent_s += price_s
        # Many terms may turn out to share their cones, so the first few do not decide.
        ahead_s = price_s + left * spent_s / done if spent_s > state_s / 16 else price_s
        if cone and state is None and (is_unplanned or ahead_s > state_s / 4):
            bits = "." * len(cone.places)
            state = StateOfTerms(
                make_plan(cone.circuit, bits, alternative_s=ahead_s), cone.places, coefficients
            )
            state_s = _NEGLIGIBLE_S + state.plan.predicted_run_s + state.terms_s
        if state and (is_unplanned or ahead_s > state_s):
            yield state
            return
        yield term, plan


def _cone_of_terms(circuit: Circuit, terms: Iterable[Paulis], most_open: int) -> Cone | None:
    """The gates from which a wire leads to some term. None if their state does not fit."""
    reached = {qubit for paulis in terms for qubit, _ in paulis}
    gates = []
    for gate in reversed(circuit.gates):
        if len(reached) > most_open:
            return None
        if not reached.isdisjoint(gate.qubits):
            gates.append(gate)
            reached.update(gate.qubits)
    return Cone.of(gates[::-1], reached) if 0 < len(reached) <= most_open else None


def _terms_s(terms: Iterable[Paulis], qubits: int) -> float:
    """Terms that flip the same qubits share one pass over the state."""
    passes = {tuple(qubit for qubit, letter in paulis if letter != "Z") for paulis in terms}
    return (2 + len(passes)) * _PAULI_S_PER_AMPLITUDE * 2.0**qubits


def marginal_probability(
    make_plan: MakePlan, circuit: Circuit, bits: str, most_open: int, resources: Resources
) -> Result:
    """From the doubled circuit, or as Σ |amplitude|² over the qubits that are not measured."""
    began = perf_counter()
    measured = [qubit for qubit, bit in enumerate(bits) if bit != "."]
    cone = Cone.of(light_cone(circuit, measured), measured)
    opened = len(cone.places) - len(measured)
    state_s = cone.rough_s() if len(cone.places) <= most_open else math.inf
    doubled = doubled_circuit(circuit, bits)
    # While the batch may yet be cheaper, the doubled circuit gets only a short search.
    trial_s = min(state_s / 4, _TRIAL_S) if opened <= most_open else math.inf
    plan = make_plan(*doubled, alternative_s=trial_s)
    if opened <= most_open and plan.predicted_s > _NEGLIGIBLE_S + overhead_s(0, opened):
        pattern = "".join(bits[qubit] for qubit in cone.places)
        batch = make_plan(cone.circuit, pattern, alternative_s=plan.predicted_s)
        if plan.predicted_s > trial_s and batch.predicted_s > max(trial_s, plan.predicted_s / 100):
            plan = make_plan(*doubled, alternative_s=batch.predicted_s)
        if batch.within_reach and batch.predicted_run_s < plan.predicted_run_s:
            return _sum_of_squares(batch, opened, perf_counter() - began, resources)
    plan.plan_s = perf_counter() - began
    return plan.run(resources.progress)


def _sum_of_squares(plan: Plan, opened: int, plan_s: float, resources: Resources) -> Result:
    began = perf_counter()
    found = plan.whole_answer(0, resources.progress, -math.inf)
    (total,) = found.result.pauli_values([(0, 0)])
    amplitude = Amplitude(complex(total), 2 * found.result.exponent)
    log2_norm = -math.inf if amplitude.log2_abs is None else amplitude.log2_abs / 2
    log2_shift = found.log2_error + opened / 2  # Of all amplitudes, as one vector.
    log2_error = log2_shift + log2_plus(log2_norm + 1, log2_shift)
    details: dict[str, Any] = {**details_of(found), **rounding_details(log2_error, found.imprecise)}
    return Result(amplitude, plan_s, perf_counter() - began, details=details)
