"""Samples in blocks of gates, or from one state vector where that is cheaper."""

import math
from collections import Counter
from collections.abc import Sequence
from random import Random
from typing import NamedTuple

from feynbench.circuits import Circuit
from feynbench.simulators.feynrank.plan import Plan, details_of, overhead_s
from feynbench.simulators.feynrank.whole_state import MakePlan
from feynbench.simulators.outcomes.draws import shuffled_shots, text_of
from feynbench.simulators.outcomes.in_blocks import Schedule, pattern_of
from feynbench.simulators.protocol import Resources, Samples

# Below this, blocks are kept: they are quick anyway.
_NEGLIGIBLE_S = 0.05
_DRAWING_S_PER_AMPLITUDE = 3e-8
S_PER_SHOT = 2e-6
_VARIABLES_PER_GATE = 2


class PlannedBlocks(NamedTuple):
    runs: list[tuple[Plan, float]]
    """The plans of the dearest blocks, each with the most runs that it can have."""
    other_s: float


def _drawing_s(opened: int) -> float:
    return _DRAWING_S_PER_AMPLITUDE * 2.0**opened


def cheaper_state(
    make_plan: MakePlan, circuit: Circuit, schedule: Schedule, shots: int
) -> Plan | None:
    """The plan with every qubit open, if that beats the blocks. The state must fit."""
    qubits, blocks = circuit.num_qubits, [s.open_qubits for s in schedule.stages if s.open_qubits]
    if len(blocks) < 2:
        return None
    runs = sum(_most_runs(qubits, opened, shots) for opened in blocks)
    least_s = _NEGLIGIBLE_S + overhead_s(0, qubits)
    # The block in the middle has half of the gates, and well under half of the last contraction.
    blocks_s = runs * _beside_contraction_s(len(circuit.gates) // 2, blocks[-1])
    if blocks_s < 8 * least_s:
        last = make_plan(circuit, pattern_of(0, blocks[-1], qubits), alternative_s=least_s)
        blocks_s += runs * last.predicted_s / 4
    if blocks_s < least_s:
        return None
    state = make_plan(circuit, "." * qubits, alternative_s=blocks_s)
    return state if state.within_reach and state.predicted_s + least_s < blocks_s else None


def sample_from_state(state: Plan, shots: int, seed: int, resources: Resources) -> Samples:
    rng, qubits = Random(seed), len(state.bits)
    found = state.whole_answer(0, resources.progress, -math.inf)
    drawn = Counter(found.result.places_at(sorted([rng.random() for _ in range(shots)])))
    if not drawn:
        raise ArithmeticError("the amplitudes to draw from have the norm 0")
    # The first qubit is the highest bit of an index, and the lowest of a string.
    counts = {int(text_of(index, qubits), 2): times for index, times in drawn.items()}
    stated = details_of(found)
    details = {
        **{name: stated[name] for name in ("width", "precision", "imprecise")},
        "blocks": 1,
        "amplitudes": 1 << qubits,
        "shared_diagrams": 0,
        "amplitude_error_bound": 0.0,
    }
    return Samples(shuffled_shots(counts, qubits, rng), details)


def planned_blocks(make_plan: MakePlan, schedule: Schedule, shots: int) -> PlannedBlocks:
    """From the last block back, until the earlier ones, which are cheaper, no longer matter."""
    pairs = zip(schedule.stages, schedule.prefixes(), strict=True)
    blocks = [(stage.open_qubits, prefix) for stage, prefix in pairs if stage.open_qubits]
    qubits, runs = schedule.num_qubits, list[tuple[Plan, float]]()
    other_s, total_s = shots * S_PER_SHOT, 0.0
    while blocks:
        opened, prefix = blocks.pop()
        count = _most_runs(qubits, opened, shots)
        plan = make_plan(prefix, pattern_of(0, opened, qubits), uses=count)
        runs.append((plan, count))
        other_s += count * _drawing_s(len(opened))
        total_s += count * plan.predicted_run_s
        if len(blocks) * count * plan.predicted_s < total_s / 8:
            break
    for opened, prefix in blocks:
        other_s += _most_runs(qubits, opened, shots) * _beside_contraction_s(
            len(prefix.gates), opened
        )
    return PlannedBlocks(runs, other_s)


def _most_runs(qubits: int, opened: Sequence[int], shots: int) -> int:
    return min(shots, 1 << qubits - len(opened))


def _beside_contraction_s(gates: int, opened: Sequence[int]) -> float:
    return overhead_s(_VARIABLES_PER_GATE * gates, len(opened)) + _drawing_s(len(opened))
