"""The planning of one circuit, for one set of output bits after another."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from feynbench.circuits import Circuit, Gate, decompose
from feynbench.simulators.native import _rank
from feynbench.simulators.rounding import PRECISIONS

BENEFIT_OF_DOUBT = 4
"""A prediction can be off, so only a contraction this many times too long is refused untried."""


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


@dataclass
class Planner:
    """A circuit's sum over paths, and the tree that serves all of its bits once that is found."""

    circuit: Circuit
    settings: Settings
    _general: _rank.Plan | None = None
    _paths: _rank.PathSum | None = field(default=None, repr=False)

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_paths": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "settings" not in state:
            state = _from_format_1(**state)
        vars(self).update(state)

    @property
    def paths(self) -> _rank.PathSum:
        if self._paths is None:
            circuit = self.circuit
            self._paths = _rank.PathSum(
                circuit.num_qubits, circuit.gates, circuit.global_phase, _expand
            )
        return self._paths

    def with_settings(self, **changes: Any) -> "Planner":
        return Planner(self.circuit, self.settings._replace(**changes), None, self._paths)

    def for_bits(self, bits: str) -> tuple[_rank.Plan, int]:
        """The plan that suits the number of uses, and its number of vertices."""
        return self.for_any_bits(bits) if self.settings.uses > 1 else self.for_these_bits(bits)

    def for_these_bits(self, bits: str) -> tuple[_rank.Plan, int]:
        """A plan that uses every chance that these bits offer."""
        reduced = self._reduced(bits, any_bits=False)
        return self._search(reduced), reduced.vertices

    def for_any_bits(self, bits: str) -> tuple[_rank.Plan, int]:
        """A plan whose tree serves all bits, so that only the first call searches."""
        reduced = self._reduced(bits, any_bits=True)
        if not reduced.kept_digits:
            return self.for_these_bits(bits)
        plan = self._general and self._general.for_sum(reduced)
        if plan is None:
            plan = self._general = self._search(reduced)
        return plan, reduced.vertices

    def like(self, earlier: _rank.Plan, bits: str) -> tuple[_rank.Plan, int]:
        """A plan with the tree of an earlier one if that fits, as it does for generic angles."""
        if self._general is None:
            reduced = self._reduced(bits, any_bits=False)
            if plan := earlier.for_sum(reduced):
                return plan, reduced.vertices
        return self.for_any_bits(bits)

    def _reduced(self, bits: str, any_bits: bool) -> _rank.ReducedSum:
        settings = self.settings
        reduction = _rank.Reduction(
            rules=settings.rules,
            any_bits=any_bits,
            keeps_offsets=settings.precision == "double-double",
        )
        return self.paths.reduced(bits, reduction)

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
