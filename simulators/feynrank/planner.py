"""The planning of one circuit, for one set of output bits after another."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from feynbench.circuits import Circuit, Gate, decompose
from feynbench.simulators.feynrank.many_controls import SPARE_WIRES, with_short_phases
from feynbench.simulators.native import _rank
from feynbench.simulators.reach import BENEFIT_OF_DOUBT
from feynbench.simulators.rounding import PRECISIONS

LONGEST_SEARCH_S = _rank.LONGEST_SEARCH_S
STEP_S = _rank.STEP_S
"""The nominal seconds of a step, for each entry of a large table."""

# The last table, the sum over the slices, and a second try or the caller's copy.
_BYTES_PER_AMPLITUDE = 48
# A many-controlled gate that is worth shortening has at least so many Toffoli gates.
_MANY_TOFFOLIS = 20


def most_open(room_bytes: float) -> int:
    """The open qubits whose amplitudes fit."""
    return max(int(room_bytes // _BYTES_PER_AMPLITUDE).bit_length() - 1, 0)


class Settings(NamedTuple):
    """All that a plan depends on, besides the circuit and the bits."""

    rules: Sequence[str]
    instruction_set: str
    precision: str
    caches: Sequence[tuple[int, int]]
    bytes: float
    """What the search and the contraction may allocate."""
    threads: int
    time_s: float
    effort: float
    uses: float
    min_slices: float
    shape: str
    seed: int
    cheap_slices: float = 1
    alternative_s: float = math.inf
    """What another way to the same answer would take. The search need not beat more."""
    longest_search_s: float = LONGEST_SEARCH_S


@dataclass
class Planner:
    """A circuit's sum over paths, and the tree that serves all of its bits once that is found."""

    circuit: Circuit
    settings: Settings
    _general: _rank.Plan | None = None
    _paths: _rank.PathSum | None = field(default=None, repr=False)
    _spare_bits: str = ""
    """The output of the wires that `_paths` has and the circuit lacks."""

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_paths": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "settings" not in state:
            state = _from_format_1(**state)
        vars(self).update(state)

    @property
    def paths(self) -> _rank.PathSum:
        if self._paths is None:
            qubits, gates = self.circuit.num_qubits, self.circuit.gates
            paths = _rank.PathSum(qubits, gates, self.circuit.global_phase, _expand)
            if paths.toffolis >= _MANY_TOFFOLIS and (shorter := with_short_phases(gates, qubits)):
                wires, self._spare_bits = qubits + SPARE_WIRES, "0" * SPARE_WIRES
                paths = _rank.PathSum(wires, tuple(shorter), self.circuit.global_phase, _expand)
            self._paths = paths
        return self._paths

    @property
    def most_open(self) -> int:
        return most_open(self.settings.bytes)

    def state_vector_s(self) -> float:
        """About the most that the whole state takes. Infinite if it does not fit."""
        qubits = self.circuit.num_qubits
        return self.paths.variables * STEP_S * 2.0**qubits if qubits <= self.most_open else math.inf

    def with_settings(self, **changes: Any) -> "Planner":
        settings = self.settings._replace(**changes)
        return Planner(self.circuit, settings, None, self._paths, self._spare_bits)

    def for_bits(self, bits: str) -> tuple[_rank.Plan, int]:
        """The plan that suits the number of uses, and its number of vertices."""
        return self.for_any_bits(bits) if self.settings.uses > 1 else self.for_these_bits(bits)

    def for_these_bits(self, bits: str) -> tuple[_rank.Plan, int]:
        """A plan that uses every chance that these bits offer."""
        reduced = self._reduced(bits, any_bits=False)
        return self._search(reduced), reduced.vertices

    def for_any_bits(self, bits: str) -> tuple[_rank.Plan, int]:
        """A plan whose tree serves all bits, so that only the first call searches."""
        general = self._general
        reduced = self._reduced(bits, any_bits=True, kept=general.kept if general else ())
        if not reduced.kept_digits:
            return self.for_these_bits(bits)
        plan = general and general.for_sum(reduced)
        if plan is None:
            plan = self._general = self._search(reduced)
        return plan, reduced.vertices

    def like(self, earlier: _rank.Plan, bits: str) -> tuple[_rank.Plan, int]:
        """A plan with the tree of an earlier one if that fits, as it does for generic angles."""
        if self._general is None:
            reduced = self._reduced(bits, any_bits=False, kept=earlier.kept)
            if plan := earlier.for_sum(reduced):
                return plan, reduced.vertices
        return self.for_any_bits(bits)

    def _reduced(self, bits: str, any_bits: bool, kept: Sequence[int] = ()) -> _rank.ReducedSum:
        settings = self.settings
        reduction = _rank.Reduction(
            rules=settings.rules,
            any_bits=any_bits,
            keeps_offsets=settings.precision == "double-double",
            kept=kept,
        )
        return self.paths.reduced(bits + self._spare_bits, reduction)

    def _search(self, reduced: _rank.ReducedSum) -> _rank.Plan:
        settings = self.settings
        machine = _rank.Machine(
            instruction_set=settings.instruction_set,
            precision=PRECISIONS.index(settings.precision),
            caches=settings.caches,
            bytes=settings.bytes,
            threads=settings.threads,
        )
        options = _rank.SearchOptions(
            reach_s=settings.time_s * settings.threads * BENEFIT_OF_DOUBT,
            effort=settings.effort,
            uses=settings.uses,
            min_slices=settings.min_slices,
            shape=settings.shape,
            seed=settings.seed,
            cheap_slices=settings.cheap_slices,
            alternative_s=settings.alternative_s,
            longest_s=settings.longest_search_s,
        )
        try:
            plan = self.paths.plan(reduced, machine, options)
        except MemoryError:  # The system refused the search itself.
            plan = None
        if plan is None:
            raise MemoryError(
                f"feynrank found no plan for {reduced.vertices:,} variables that fits the "
                f"{settings.bytes / 1e6:,.0f} MB that are left. Raise the limit (--memory)."
            )
        return plan


def _expand(gate: Gate) -> Iterator[Gate]:
    return decompose([gate], keep=_rank.GATES)


def _from_format_1(rules: int, machine: Any, search: Any, **others: Any) -> dict[str, Any]:
    """A planner as release 0.2 pickled it, with a mask for the rules and two tuples."""
    instruction_set, is_single, caches, room, threads = machine
    reach_s, effort, uses, min_slices, shape, seed = search
    settings = Settings(
        rules=tuple(name for bit, name in enumerate(_rank.RULES) if rules >> bit & 1),
        instruction_set=instruction_set,
        precision="single" if is_single else "double",
        caches=caches,
        bytes=room,
        threads=threads,
        time_s=reach_s / threads / BENEFIT_OF_DOUBT,
        effort=effort,
        uses=uses,
        min_slices=min_slices,
        shape=_rank.SHAPES[shape],
        seed=seed,
    )
    return {**others, "settings": settings}
