"""Many amplitudes of one circuit from one of feynmandd's diagrams, still with exact counts.

Only the terms of f with two or more summed variables shape the diagram. Given the output bits, any
other term is a constant or a sign on the 1-edges of one level. The path counts for all strings go
down the diagram together, as the lanes of long integers.

A *lane* is a fixed range of bits that holds one string's count. With lanes of one byte, the counts
3 and 5 of two strings are the integer 0x0503, and one addition adds the counts of both.
"""

from cmath import rect
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from operator import and_
from time import perf_counter

from feynbench.circuits import Circuit
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.batch import Batch
from feynbench.simulators.feynmandd.exact_sum import exact_sum, log2_rounding_of
from feynbench.simulators.memory import spare_bytes
from feynbench.simulators.native import _diagram
from feynbench.simulators.pathsum.gate_rules import TURN
from feynbench.simulators.pathsum.paths import Paths, trace_paths
from feynbench.simulators.pathsum.sum_of_powers import collect_terms
from feynbench.simulators.protocol import Resources
from feynbench.simulators.rounding import rounding_details

_MOST_LANES = 256
# Two levels are held at once, each with two counts a node; and as much again to spare.
_COUNTS_PER_NODE = 8


@dataclass(frozen=True)
class _SharedDiagram:
    paths: Paths
    order: list[int]
    """The summed variables, and the outputs that share a term with two of them."""
    modulus: int
    diagram: _diagram.Diagram
    signs: Mapping[int | None, list[list[int]]]
    """For each summed variable, the products of outputs that multiply it in a term of f.

    Under None are the terms that have no summed variable.
    """


def amplitudes(circuit: Circuit, strings: Sequence[str], resources: Resources) -> Batch:
    """⟨x|circuit|0…0⟩ for each x of `strings`."""
    start = perf_counter()
    paths = trace_paths(circuit)
    planned = perf_counter()
    shared = _build(paths, spare_bytes(resources))
    level_nodes = shared.diagram.nodes_per_level()
    lane_bytes = len(shared.order) // 8 + 1
    bytes_per_string = _COUNTS_PER_NODE * lane_bytes * max(level_nodes)
    lanes = max(1, min(_MOST_LANES, spare_bytes(resources) // bytes_per_string))
    factor, found = rect(1, circuit.global_phase), []
    for first in range(0, len(strings), lanes):
        totals = _evaluate(shared, strings[first : first + lanes], lane_bytes)
        found += [Amplitude(total.mantissa * factor, total.exponent) for total in totals]
        if resources.progress:
            resources.progress(len(found) / len(strings))
    log2_errors = list(map(log2_rounding_of, found))
    details = {"nodes": sum(level_nodes), "shared_diagrams": 1, "exact": True}
    times = {"plan_s": planned - start, "contract_s": perf_counter() - planned}
    return Batch.of(
        found,
        **times,
        details=details | rounding_details(max(log2_errors)),
        log2_errors=log2_errors,
    )


def _build(paths: Paths, memory_bytes: int) -> _SharedDiagram:
    num_inputs, outputs = len(paths.outputs), set(paths.outputs)
    shaping, signs = [], defaultdict(list)
    for term in paths.signs:
        if min(term) < num_inputs:  # The term has an input, which is 0, so it vanishes.
            continue
        summed = [variable for variable in term if variable not in outputs]
        if len(summed) > 1:
            shaping.append(term)
        else:
            signs[summed[0] if summed else None].append([v for v in term if v in outputs])
    tested = (set(range(num_inputs, len(paths.phases))) - outputs).union(*shaping)
    order = sorted(tested, key=lambda variable: (paths.qubits[variable], variable))
    # The phases of the outputs are constants, which `_evaluate` adds for each string.
    phases = [0 if v in outputs else phase for v, phase in enumerate(paths.phases)]
    powers = collect_terms(replace(paths, phases=phases), order, shaping)
    build = _diagram.build_by_levels if powers.is_quadratic else _diagram.build_by_synthesis
    levels = list(range(len(order)))
    diagram = build(powers.modulus, powers.linear, powers.products, levels, memory_bytes)
    return _SharedDiagram(paths, order, powers.modulus, diagram, signs)


def _evaluate(
    shared: _SharedDiagram, strings: Sequence[str], lane_bytes: int
) -> Iterable[Amplitude]:
    paths = shared.paths
    plus, minus = _count_paths(shared, strings, lane_bytes)
    lane_bits, modulus = 8 * lane_bytes, shared.modulus
    for lane, bits in enumerate(strings):
        ones = [output for output, bit in zip(paths.outputs, bits, strict=True) if bit == "1"]
        if min(ones, default=len(bits)) < len(bits):  # A wire with no H on it cannot end in 1.
            yield Amplitude(0j)
            continue
        counts = [0] * modulus
        for turn, totals in ((0, plus), (modulus // 2, minus)):
            for value, total in zip(shared.diagram.terminals, totals, strict=True):
                counts[(value + turn) % modulus] += (total >> lane * lane_bits) % (1 << lane_bits)
        constant = paths.constant + sum(paths.phases[variable] for variable in ones)
        yield exact_sum(counts, constant % TURN, paths.hadamards)


def _count_paths(
    shared: _SharedDiagram, strings: Sequence[str], lane_bytes: int
) -> tuple[list[int], list[int]]:
    """For each terminal, the paths that reach it with the sign +, and those with the sign −."""
    # Here a set of strings is a number with one bit for each.
    all_strings = (1 << len(strings)) - 1
    columns = (int("".join(column), 2) for column in zip(*reversed(strings), strict=True))
    is_one = dict(zip(shared.paths.outputs, columns, strict=True))

    def lanes(chosen: int, lane: bytes = b"\xff" * lane_bytes) -> int:
        """The integer with `lane` in the lane of each string of the set `chosen`, and else 0."""
        digits = f"{chosen:b}".encode().replace(b"0", bytes(lane_bytes))
        return int.from_bytes(digits.replace(b"1", lane))

    def strings_that_negate(variable: int | None) -> int:
        chosen = 0
        for product in shared.signs.get(variable, ()):
            chosen ^= reduce(and_, (is_one[output] for output in product), all_strings)
        return chosen

    one, negative = (1).to_bytes(lane_bytes), strings_that_negate(None)
    plus, minus = [lanes(all_strings ^ negative, one)], [lanes(negative, one)]
    for level, variable in enumerate(shared.order):
        children = shared.diagram.children(level)
        size = max(map(max, children)) + 1
        nodes = zip(children, plus, minus, strict=True)
        plus, minus = [0] * size, [0] * size
        is_output = variable in is_one
        mask = lanes(is_one[variable] if is_output else strings_that_negate(variable))
        for (low, high), even, odd in nodes:
            if is_output:
                high_even, high_odd = even & mask, odd & mask
                even, odd = even ^ high_even, odd ^ high_odd
            else:
                exchanged = (even ^ odd) & mask
                high_even, high_odd = even ^ exchanged, odd ^ exchanged
            plus[low] += even
            minus[low] += odd
            plus[high] += high_even
            minus[high] += high_odd
    return plus, minus
