"""The planning of one circuit, for one set of output bits after another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any

from feynbench.circuits import Circuit, Gate, decompose
from feynbench.simulators.native import _rank


@dataclass
class Planner:
    """A circuit, and all that its plans depend on besides the bits."""

    circuit: Circuit
    rules: int
    """One bit for each of the reduction rules."""
    machine: tuple[str, bool, Sequence[tuple[int, int]], float, int]
    search: tuple[float, float, float, float, int, int]
    """These two are arguments of `_rank.PathSum.plan`."""
    _general: _rank.Plan | None = None
    _paths: _rank.PathSum | None = field(default=None, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_paths": None}

    @property
    def paths(self) -> _rank.PathSum:
        if self._paths is None:
            circuit = self.circuit
            self._paths = _rank.PathSum(
                circuit.num_qubits, circuit.gates, circuit.global_phase, _expand
            )
        return self._paths

    def for_these_bits(self, bits: str) -> tuple[_rank.Plan, int]:
        """A plan that uses every chance that these bits offer, and its number of vertices."""
        reduced = self.paths.reduced(bits, self.rules, False)
        return self.paths.plan(reduced, self.machine, *self.search), reduced.vertices

    def for_any_bits(self, bits: str) -> tuple[_rank.Plan, int]:
        """A plan whose tree serves all bits, so that only the first call searches."""
        reduced = self.paths.reduced(bits, self.rules, True)
        if not reduced.kept_digits:
            return self.for_these_bits(bits)
        plan = self._general and self._general.for_sum(reduced)
        if plan is None:
            plan = self._general = self.paths.plan(reduced, self.machine, *self.search)
        return plan, reduced.vertices

    def like(self, earlier: _rank.Plan, bits: str) -> tuple[_rank.Plan, int]:
        """A plan with the tree of an earlier one if that fits, as it does for generic angles."""
        if self._general is None:
            reduced = self.paths.reduced(bits, self.rules, False)
            if plan := earlier.for_sum(reduced):
                return plan, reduced.vertices
        return self.for_any_bits(bits)


def _expand(gate: Gate) -> Iterator[Gate]:
    return decompose([gate], keep=_rank.GATES)
