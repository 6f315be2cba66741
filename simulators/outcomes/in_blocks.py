"""Exact sampling in blocks of gates, for a simulator whose batches cost about one amplitude.

Every shot holds a string drawn from the distribution of the state so far. A block of gates leaves
the distribution of the qubits that it does not flip as it was. So the shot keeps those bits, and
redraws the others from one batch: the new state, with the flipped qubits open. This is the method
of Bravyi, Gosset and Liu (arXiv:2112.08499), with a block in the place of a gate.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress
from random import Random

from feynbench.circuits import Circuit, Gate, gate_matrix
from feynbench.circuits.matrices import Matrix, product
from feynbench.simulators.batch import Batch
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.outcomes.block_schedule import Stage, stages
from feynbench.simulators.outcomes.costs import Costs
from feynbench.simulators.outcomes.draws import draw_indices, shuffled_shots, text_of
from feynbench.simulators.outcomes.gate_algebra import derived_circuit, is_branching, sectors
from feynbench.simulators.outcomes.stabilizer_start import (
    draw_stabilizer_state,
    split_off_cliffords,
)
from feynbench.simulators.outcomes.threads import in_order
from feynbench.simulators.protocol import (
    OutOfReachError,
    Plan,
    Plans,
    Resources,
    Samples,
)
from feynbench.simulators.reach import BENEFIT_OF_DOUBT, DEFAULT_TIME_S

_Counts = Mapping[int, int]
"""How many shots hold each string. Bit i of a string is qubit i."""

# What a gate of the prefix costs a plan and a run, in units of reading one amplitude of a batch.
_PLAN_COST, _RUN_COST = 16, 2
_FEWEST_OPEN, _MOST_OPEN, _MOST_OPEN_AT_ONCE = 6, 16, 26
_BYTES_PER_AMPLITUDE = 64
_MOST_QUBITS_OF_A_TABLEAU = 3000
_LOOK_AHEAD_AFTER_S = 0.5


@dataclass(frozen=True)
class Schedule:
    """A circuit as a state that is easy to draw from, and the stages of the gates that follow."""

    num_qubits: int
    product_state: dict[int, float] | None
    """Each qubit's chance of 1 after the `leading` gates. None if they make a stabilizer state."""
    leading: list[Gate]
    gates: list[Gate]
    stages: list[Stage]

    @classmethod
    def of(cls, circuit: Circuit, shots: int, resources: Resources) -> "Schedule":
        product_state: dict[int, float] | None
        product_state, leading, gates = _split_off_product_state(circuit)
        most_open = _most_open(circuit, shots, resources)
        if most_open < circuit.num_qubits <= _MOST_QUBITS_OF_A_TABLEAU:
            cliffords, others = split_off_cliffords(circuit.gates)
            if sum(map(is_branching, gates)) > sum(map(is_branching, others)) + 2 * most_open:
                product_state, leading, gates = None, cliffords, others
        return cls(circuit.num_qubits, product_state, leading, gates, stages(gates, most_open))

    def first_counts(self, shots: int, rng: Random) -> _Counts:
        # A block that opens every qubit would draw them all again.
        if any(len(stage.open_qubits) == self.num_qubits for stage in self.stages):
            return {0: shots}
        if self.product_state is None:
            return draw_stabilizer_state(self.leading, self.num_qubits, shots, rng)
        return _draw_product(self.product_state, shots, rng)

    def prefixes(self) -> Iterator[Circuit]:
        """The gates up to the end of each stage's block, in the circuit's own order."""
        is_in = bytearray(len(self.gates))
        for stage in self.stages:
            for position in stage.gates:
                is_in[position] = True
            for position in stage.permutations:
                is_in[position] = False
            yield derived_circuit(self.num_qubits, (*self.leading, *compress(self.gates, is_in)))
            for position in stage.permutations:
                is_in[position] = True


def sample_in_blocks(
    simulator: Plans,
    circuit: Circuit,
    shots: int,
    seed: int,
    resources: Resources,
    known: Schedule | None = None,
) -> Samples:
    """Each block is planned once. Shots that agree on its closed qubits share a batch."""
    rng, whole = Random(seed), known or Schedule.of(circuit, shots, resources)
    gates, schedule, prefixes = whole.gates, whole.stages, whole.prefixes()
    batches = _Batches(simulator, replace(resources, progress=None), rng)
    counts = whole.first_counts(shots, rng)
    may_be_hopeless = True
    for index, (stage, prefix) in enumerate(zip(schedule, prefixes, strict=True)):
        if stage.open_qubits:
            drawn: dict[int, int] = {}
            for done in batches.redraw(prefix, stage.open_qubits, counts, drawn):
                if resources.progress:  # A batch costs at least in proportion to its prefix.
                    resources.progress(((index - 1 + done) / (len(schedule) - 1)) ** 2)
            counts = drawn
        counts = _permuted(counts, [gates[position] for position in stage.permutations])
        if (
            may_be_hopeless
            and index < len(schedule) - 2
            and batches.predicted_s > _LOOK_AHEAD_AFTER_S
        ):
            may_be_hopeless = False
            *_, last = whole.prefixes()
            batches.look_ahead(last, schedule[-1].open_qubits, counts)
    if resources.progress:
        resources.progress(1.0)
    return Samples(shuffled_shots(counts, circuit.num_qubits, rng), batches.details())


@dataclass
class _Batches:
    """The calls of the simulator, and their account."""

    simulator: Plans
    resources: Resources
    rng: Random
    predicted_s: float = 0.0
    blocks: int = 0
    amplitudes: int = 0
    largest_error_bound: float = 0.0
    is_imprecise: bool = False
    costs: Costs = field(default_factory=Costs)

    def redraw(
        self, prefix: Circuit, opened: Sequence[int], counts: _Counts, drawn: dict[int, int]
    ) -> Iterator[float]:
        """Fill `drawn` with the new counts, yielding the fraction done between batches."""
        yield 0.0
        closed = _closed_parts(counts, opened)
        patterns = [pattern_of(string, opened, prefix.num_qubits) for string in closed]
        plan = self._plan(prefix, patterns[0], len(closed))
        self.predicted_s += len(closed) * plan.predicted_s
        self.blocks += 1
        at_once = getattr(plan, "runs_at_once", 1) if len(closed) > 1 else 1

        def batch_at(index: int) -> Batch:
            its_plan = plan.with_bits(patterns[index]) if index else plan
            threads = self.resources.threads // at_once
            return its_plan.run_slices(0, its_plan.slices, threads=threads, progress=None)

        batches = in_order(batch_at, len(closed), at_once)
        for index, ((string, count), batch) in enumerate(zip(closed.items(), batches, strict=True)):
            for place, times in draw_indices(batch.values, count, self.rng).items():
                ones = (qubit for bit, qubit in enumerate(reversed(opened)) if place >> bit & 1)
                drawn[string | sum(1 << qubit for qubit in ones)] = times
            self.amplitudes += 1 << len(opened)
            self.largest_error_bound = max(self.largest_error_bound, batch.error_bound)
            self.is_imprecise |= bool(batch.details.get("imprecise"))
            if not index:
                self.costs.add(batch)
            yield (index + 1) / len(closed)

    def look_ahead(self, last: Circuit, opened: Sequence[int], counts: _Counts) -> None:
        """Refuse now, and not after all easier blocks, if the last one is out of reach."""
        closed = _closed_parts(counts, opened)
        self._plan(last, pattern_of(next(iter(closed)), opened, last.num_qubits), 1)

    def _plan(self, prefix: Circuit, pattern: str, runs: int) -> Plan:
        plan = self.simulator.plan(prefix, pattern, self.resources, min_slices=1, uses=runs)
        limit_s = self.resources.time_s or DEFAULT_TIME_S
        if runs * plan.predicted_s > BENEFIT_OF_DOUBT * limit_s:
            advice = "Ask for fewer shots, or raise" if runs > 1 else "To try anyway, raise"
            raise OutOfReachError(
                f"out of reach: one step of the sampling takes {runs:,} batch(es) of amplitudes, "
                f"each of about {plan.predicted_s:.2g} s. {advice} the time limit (--time)."
            )
        return plan

    def details(self) -> dict[str, float | str | Sequence[float]]:
        """The fields for the run's record."""
        stated = self.costs.details
        return {
            **({"width": stated["width"]} if "width" in stated else {}),
            **({"imprecise": True} if self.is_imprecise else {}),
            "precision": stated.get("precision", "double"),
            "blocks": self.blocks,
            "amplitudes": self.amplitudes,
            "shared_diagrams": 0,
            "amplitude_error_bound": self.largest_error_bound,
        }


def _most_open(circuit: Circuit, shots: int, resources: Resources) -> int:
    """So many that reading a batch costs about as much as getting it, or else all qubits."""
    fitting = (spare_bytes(resources) // _BYTES_PER_AMPLITUDE).bit_length() - 1
    batch_cost = len(circuit.gates) * (_RUN_COST + _PLAN_COST / shots)
    balanced = min(max(round(math.log2(batch_cost + 1)), _FEWEST_OPEN), _MOST_OPEN)
    # With every qubit open, one batch serves all shots.
    if circuit.num_qubits <= min(balanced + shots.bit_length(), _MOST_OPEN_AT_ONCE, fitting):
        return circuit.num_qubits
    return max(min(balanced, fitting), 2)


def _split_off_product_state(circuit: Circuit) -> tuple[dict[int, float], list[Gate], list[Gate]]:
    """Each qubit's chance of 1 after its leading one-qubit gates, those gates, and the others."""
    columns: dict[int, Matrix] = {}
    entangled, leading, others = set[int](), [], []
    for gate in circuit.gates:
        if len(gate.qubits) == 1 and (qubit := gate.qubits[0]) not in entangled:
            columns[qubit] = product(gate_matrix(gate), columns.get(qubit, [[1], [0]]))
            leading.append(gate)
        else:
            entangled.update(gate.qubits)
            others.append(gate)
    weights = {qubit: [abs(row[0]) ** 2 for row in column] for qubit, column in columns.items()}
    return {qubit: one / (zero + one) for qubit, (zero, one) in weights.items()}, leading, others


def _draw_product(chances: Mapping[int, float], shots: int, rng: Random) -> _Counts:
    strings, random = [0] * shots, rng.random
    for qubit, chance in chances.items():
        if chance:
            bit = 1 << qubit
            strings = [string | bit if random() < chance else string for string in strings]
    return Counter(strings)


def _permuted(counts: _Counts, permutations: Sequence[Gate]) -> _Counts:
    strings = list(counts)
    for gate in permutations:
        mask = sum(1 << qubit for qubit in gate.qubits)
        change = {setting: setting ^ sector.rows[0] for setting, sector in sectors(gate).items()}
        strings = [string ^ change[string & mask] for string in strings]
    return dict(zip(strings, counts.values(), strict=True))


def _closed_parts(counts: _Counts, opened: Sequence[int]) -> _Counts:
    """The counts of the strings with their open bits cleared."""
    keep, closed = ~sum(1 << qubit for qubit in opened), defaultdict[int, int](int)
    for string, count in counts.items():
        closed[string & keep] += count
    return closed


def pattern_of(string: int, opened: Sequence[int], num_qubits: int) -> str:
    characters = list(text_of(string, num_qubits))
    for qubit in opened:
        characters[qubit] = "."
    return "".join(characters)
