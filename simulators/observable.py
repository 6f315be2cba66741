"""Real sums of Pauli strings, and their text."""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from feynbench.circuits import InputError
from feynbench.simulators.observable_text import EXAMPLE, parse_terms


class PauliTerm(NamedTuple):
    """A coefficient times a Pauli string: pairs (qubit, 'X', 'Y' or 'Z'), in qubit order."""

    coefficient: float
    paulis: tuple[tuple[int, str], ...]


@dataclass(frozen=True)
class Observable:
    """A real sum of Pauli strings. `str` gives a text that `parse` reads back unchanged.

    >>> observable = Observable.parse("0.5*Y3 X0 - Z1")
    >>> observable.terms[0]
    PauliTerm(coefficient=0.5, paulis=((0, 'X'), (3, 'Y')))
    >>> str(observable), observable.norm_bound
    ('0.5*X0 Y3 - Z1', 1.5)
    """

    terms: tuple[PauliTerm, ...]
    width: int | None = field(default=None, compare=False, repr=False)
    """The number of qubits of the Qiskit operator that it came from. A circuit needs as many."""

    def __post_init__(self) -> None:
        terms = tuple(_checked(*term) for term in self.terms)
        if not terms:
            raise InputError(f"observable: it has no term. {EXAMPLE}")
        object.__setattr__(self, "terms", terms)

    @classmethod
    def parse(cls, text: str, num_qubits: int | None = None) -> Self:
        """Read terms joined by + or -. `mean Z` is the mean of Z over all `num_qubits`."""
        return cls(tuple(PauliTerm(*term) for term in parse_terms(text, num_qubits)))

    @classmethod
    def of(cls, source: Any, num_qubits: int | None = None) -> Self:
        """From an Observable, its text, or Qiskit's SparsePauliOp or Pauli."""
        if isinstance(source, cls):
            return source
        # A run in another Python environment may have a copy of this class of its own.
        if (type(source).__module__, type(source).__name__) == (cls.__module__, cls.__name__):
            return cls(source.terms)
        if isinstance(source, str):
            return cls.parse(source, num_qubits)
        if any(kind.__module__.startswith("qiskit.quantum_info") for kind in type(source).__mro__):
            from qiskit.quantum_info import Pauli, SparsePauliOp

            if isinstance(source, Pauli | SparsePauliOp):
                terms = tuple(_from_qiskit(SparsePauliOp(source).to_sparse_list()))
                return cls(terms, source.num_qubits)
        raise InputError(
            "an observable is a text such as '0.5*X0 Y3 + Z1 Z2', or Qiskit's SparsePauliOp, "
            f"not {type(source).__name__}"
        )

    @property
    def norm_bound(self) -> float:
        """Σ |coefficient|, which no expectation value exceeds."""
        return sum(abs(term.coefficient) for term in self.terms)

    def check_qubits(self, num_qubits: int) -> None:
        """Raise unless a circuit of `num_qubits` qubits fits the observable."""
        if self.width not in (None, num_qubits):
            raise InputError(
                f"observable: its width is {self.width} qubit(s), and the circuit's is "
                f"{num_qubits}. Give each label one letter for each qubit of the circuit."
            )
        for term in self.terms:
            for qubit, letter in term.paulis:
                if qubit >= num_qubits:
                    raise InputError(
                        f"observable: {letter}{qubit} is out of range: "
                        f"the circuit's qubits are 0 to {num_qubits - 1}"
                    )

    def relabelled(self, new_qubit: Mapping[int, int] | Sequence[int]) -> Self:
        """The same observable after each qubit q is renamed `new_qubit[q]`."""
        return type(self)(
            tuple(
                PauliTerm(coefficient, tuple((new_qubit[q], letter) for q, letter in paulis))
                for coefficient, paulis in self.terms
            )
        )

    def __str__(self) -> str:
        parts = []
        for coefficient, paulis in self.terms:
            string = " ".join(f"{letter}{qubit}" for qubit, letter in paulis) or "I"
            factor = "" if abs(coefficient) == 1 else f"{abs(coefficient)!r}*"
            parts.append(f"{'-' if coefficient < 0 else '+'} {factor}{string}")
        return " ".join(parts).removeprefix("+ ")


def _checked(coefficient: float, paulis: Sequence[tuple[int, str]]) -> PauliTerm:
    if not cmath.isfinite(coefficient):
        raise InputError(f"observable: the coefficient {coefficient} is not a finite number")
    if coefficient.imag:
        raise InputError(f"observable: it is not Hermitian, as one coefficient is {coefficient}")
    seen = set()
    for qubit, letter in paulis:
        if letter not in ("X", "Y", "Z") or qubit < 0:
            raise InputError(f"observable: {letter!r} on qubit {qubit} is no Pauli operator")
        if qubit in seen:
            raise InputError(f"observable: one term names qubit {qubit} twice. Is a '+' missing?")
        seen.add(qubit)
    in_order = tuple(sorted((int(qubit), letter) for qubit, letter in paulis))
    return PauliTerm(float(coefficient.real), in_order)


def _from_qiskit(terms: list[tuple[str, list[int], Any]]) -> Iterator[PauliTerm]:
    """Equal strings are added first, since their imaginary parts may cancel."""
    sums: dict[tuple[tuple[int, str], ...], complex] = {}
    for letters, qubits, coefficient in terms:
        paulis = tuple(zip(qubits, letters, strict=True))
        try:
            sums[paulis] = sums.get(paulis, 0) + complex(coefficient)
        except TypeError:
            raise InputError(f"observable: the coefficient {coefficient} has no value") from None
    rounding = 1e-12 * max(map(abs, sums.values()), default=0)
    for paulis, total in sums.items():
        if not cmath.isfinite(total):
            raise InputError(f"observable: the coefficient {total} is not a finite number")
        if abs(total.imag) > rounding:
            raise InputError(f"observable: it is not Hermitian, as one coefficient is {total}")
        yield PauliTerm(total.real, paulis)
