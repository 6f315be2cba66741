"""The probabilities of many outcomes on the same qubits, as one list of amplitudes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from feynbench.circuits import Circuit
from feynbench.simulators.batch import Batch, batch_strings
from feynbench.simulators.outcomes.marginal import doubled_circuit
from feynbench.simulators.rounding import log2_plus, log2_rounding_error

# Up to these, adding |amplitude|² over the other qubits is preferred to doubling the circuit.
_MOST_SUMMED, _MOST_STRINGS = 12, 1 << 20


class Probability(NamedTuple):
    """All are log2, and −inf is zero."""

    value: float
    rounding_error: float
    error_bound: float


@dataclass(frozen=True)
class Marginals:
    """`patterns` all have their dots in the same places."""

    patterns: tuple[str, ...]
    is_doubled: bool

    @classmethod
    def of(cls, circuit: Circuit, patterns: Sequence[str]) -> "Marginals":
        if "." not in patterns[0]:
            return cls(tuple(patterns), is_doubled=False)
        used = {qubit for gate in circuit.gates for qubit in gate.qubits}
        idle = {q for q, bit in enumerate(patterns[0]) if bit == "." and q not in used}
        filled = ("".join(["0" if q in idle else bit for q, bit in enumerate(p)]) for p in patterns)
        summed = patterns[0].count(".") - len(idle)
        is_small = summed <= _MOST_SUMMED or 1 << len(used) <= _MOST_STRINGS
        if not summed or (is_small and len(patterns) << summed <= _MOST_STRINGS):
            return cls(tuple(filled), is_doubled=False)
        return cls(tuple(patterns), is_doubled=True)

    def circuit(self, circuit: Circuit) -> Circuit:
        """The one whose amplitudes are needed."""
        return doubled_circuit(circuit, self.patterns[0])[0] if self.is_doubled else circuit

    def strings(self, circuit: Circuit) -> tuple[str, ...]:
        if not self.is_doubled:
            return tuple(string for each in self.patterns for string in batch_strings(each))
        measured = self.patterns[0].replace("0", "1")
        template = doubled_circuit(circuit, measured)[1].replace("1", "%s")
        return tuple(template % tuple(each.replace(".", "")) for each in self.patterns)

    def probabilities(self, batch: Batch) -> list[Probability]:
        """From the amplitudes of `strings`. One that is within its rounding error of 0 is 0."""
        each, found = 1 if self.is_doubled else 1 << self.patterns[0].count("."), []
        if len(batch.values) != each * len(self.patterns):
            wanted = each * len(self.patterns)
            raise ArithmeticError(f"{len(batch.values)} amplitudes came back, not {wanted}")
        shared = log2_rounding_error(batch.details)
        errors = batch.log2_errors or [-math.inf if shared is None else shared] * len(batch.values)
        spread, log2_bound = math.log2(each) / 2, _log2(batch.error_bound)
        values = list(map(complex, batch.values))
        for start in range(0, len(values), each):
            norm = math.hypot(*map(abs, values[start : start + each]))
            if not math.isfinite(norm):
                raise ArithmeticError(f"an amplitude has the size {norm}")
            size, error = _log2(norm) + batch.exponent, max(errors[start : start + each]) + spread
            shifts = [error, log2_bound + spread]
            if not self.is_doubled:
                shifts = [shift + log2_plus(size + 1, shift) for shift in shifts]
            value = size * (1 if self.is_doubled else 2) if size > error else -math.inf
            found.append(Probability(value, *shifts))
        return found


def _log2(value: float) -> float:
    return math.log2(value) if value else -math.inf
