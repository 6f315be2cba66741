"""Cirq's measurement keys and classical controls."""

from collections import defaultdict
from collections.abc import Sequence
from functools import reduce
from typing import Any

import cirq
import numpy as np
import sympy

from feynbench.circuits.conditions import Condition, Digits, any_of, digits_of, operated
from feynbench.circuits.errors import NOT_UNITARY, InputError
from feynbench.circuits.formats.builder import Builder, Controls
from feynbench.circuits.gates import Gate

_CONNECTIVES = {sympy.And: "&&", sympy.Or: "||", sympy.Xor: "!="}


class CirqBuilder(Builder):
    """Each measurement of a qubit gets a classical bit of its own."""

    def __init__(self, num_qubits: int) -> None:
        super().__init__(num_qubits)
        self._records: dict[str, list[range]] = defaultdict(list)
        self._qubit_of_bit: list[int] = []
        self._flipped: set[int] = set()

    def add(self, gate: Gate, controls: Controls) -> None:
        self._flip_back([*controls, *gate.qubits])
        super().add(gate, controls)

    def reset(self, qubits: Sequence[int]) -> None:  # type: ignore[override]
        self._flip_back(qubits)
        super().reset(qubits)

    def add_measurement(self, gate: Any, qubits: Sequence[int]) -> None:
        """An inverted result is an X gate first, as in `cirq.drop_terminal_measurements`."""
        if any(not np.array_equal(m, np.eye(len(m))) for m in gate.confusion_map.values()):
            raise InputError(f"a measurement with a 'confusion_map' is noise, which {NOT_UNITARY}")
        first = len(self._qubit_of_bit)
        for qubit, is_inverted in zip(qubits, map(bool, gate.full_invert_mask()), strict=True):
            if is_inverted != (qubit in self._flipped):
                super().add(Gate("x", (qubit,)), {})
                self._flipped ^= {qubit}
            self.measure(qubit, len(self._qubit_of_bit))
            self._qubit_of_bit.append(qubit)
        self._records[gate.key].append(range(first, len(self._qubit_of_bit)))

    def bits(self) -> list[int]:
        """Cirq's keys have no order, so they are put in that of their qubits."""
        records = [record for of_key in self._records.values() for record in of_key]
        records.sort(key=lambda bits: ([self._qubit_of_bit[bit] for bit in bits], bits.start))
        return [bit for record in records for bit in record]

    def condition(self, control: Any) -> Condition:
        """For `only_if`."""
        if isinstance(control, cirq.SympyCondition):
            digits = self._of_expression(control.expr)
        elif isinstance(control, cirq.KeyCondition):
            digits = self._of_key(control.key, control.index)
        elif isinstance(control, cirq.BitMaskKeyCondition):
            digits = self._of_key(control.key, control.index)
            if control.bitmask is not None:
                digits = operated("&", digits, digits_of(control.bitmask))
            operator = "==" if control.equal_target else "!="
            digits = operated(operator, digits, digits_of(control.target_value))
        else:
            raise InputError(f"a condition of the type {type(control).__name__} is not read")
        return self.as_of_now(any_of(digits))

    def _flip_back(self, qubits: Sequence[int]) -> None:
        """The qubit of an inverted measurement goes on as it was measured."""
        for qubit in sorted(self._flipped.intersection(qubits)):
            self._flipped.remove(qubit)
            with self.unconditionally():
                super().add(Gate("x", (qubit,)), {})

    def _of_key(self, key: Any, index: int = -1) -> Digits:
        records = self._records.get(str(key), [])
        if not -len(records) <= index < len(records):
            raise InputError(f"a condition reads the key {str(key)!r} before it is measured")
        self._flip_back([self._qubit_of_bit[bit] for bit in records[index]])
        return [Condition.of_bit(bit) for bit in reversed(records[index])]

    def _of_expression(self, node: Any) -> Digits:
        if isinstance(node, sympy.Symbol):
            return self._of_key(node)
        if isinstance(node, sympy.Indexed):
            return [self._of_key(node.base)[::-1][int(node.indices[0])]]
        if isinstance(node, sympy.Integer):
            return digits_of(int(node))
        parts = map(self._of_expression, node.args)
        if isinstance(node, sympy.Rel):
            return operated(node.rel_op, *parts)
        if isinstance(node, sympy.Not):
            return [~any_of(next(parts))]
        if operator := _CONNECTIVES.get(type(node)):
            return reduce(lambda a, b: operated(operator, [any_of(a)], [any_of(b)]), parts)
        raise InputError(f"{str(node)[:60]!r} is not read in a condition on measured bits")
