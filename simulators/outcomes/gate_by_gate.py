"""Exact sampling from amplitudes alone, after Bravyi, Gosset and Liu (arXiv:2112.08499).

After each gate, every shot holds a string x drawn from the distribution of the state ψ so far. A
gate moves probability only among the strings that it connects with x, so the shot redraws x among
those. Keeping ψ(x) with the shot saves one of the amplitudes that this takes.
"""

from cmath import isfinite
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from random import Random

from feynbench.circuits import Circuit, Gate
from feynbench.simulators.amplitude import Amplitude
from feynbench.simulators.outcomes.draws import shuffled_shots
from feynbench.simulators.outcomes.gate_algebra import Sector, flipped_qubits, sectors
from feynbench.simulators.outcomes.prefix_amplitudes import PrefixAmplitudes
from feynbench.simulators.protocol import Resources, Samples, Simulator


@dataclass(frozen=True)
class _Shots:
    """How many shots hold each string, and ψ there. Bit i of a string is qubit i."""

    counts: Mapping[int, int]
    amplitudes: Mapping[int, Amplitude]


def sample_gate_by_gate(
    simulator: Simulator, circuit: Circuit, shots: int, seed: int, resources: Resources
) -> Samples:
    """Shots that hold the same string share its amplitudes."""
    rng = Random(seed)
    gates = list(_diagonal_gates_late(circuit))
    prefixes = PrefixAmplitudes(simulator, circuit.num_qubits, resources)
    held = _Shots({0: shots}, {0: Amplitude(1 + 0j)})
    still_zero = (1 << circuit.num_qubits) - 1
    for position, gate in enumerate(gates):
        mask = sum(1 << qubit for qubit in gate.qubits)
        gate_sectors = sectors(gate)
        wanted = {
            source
            for string in held.counts
            for column in gate_sectors[string & mask].columns
            if (source := string & ~mask | column) not in held.counts and not source & still_zero
        }
        known = held.amplitudes
        if wanted:
            known = {**known, **prefixes.amplitudes(gates[:position], sorted(wanted))}
        held = _redraw(held.counts, known, mask, gate_sectors, rng)
        still_zero &= ~sum(1 << qubit for qubit in flipped_qubits(gate))
        if resources.progress:  # An amplitude costs at least in proportion to its prefix.
            resources.progress(((position + 1) / len(gates)) ** 2)
    return Samples(shuffled_shots(held.counts, circuit.num_qubits, rng), prefixes.details())


def _diagonal_gates_late(circuit: Circuit) -> Iterator[Gate]:
    """The gates, with each diagonal one put off until one of its qubits flips, or else dropped.

    The distribution is the same, and the prefixes are shorter.
    """
    waiting: dict[int, Gate] = {}
    waiting_on: dict[int, list[int]] = defaultdict(list)
    for position, gate in enumerate(circuit.gates):
        if flips := flipped_qubits(gate):
            due = {earlier for qubit in flips for earlier in waiting_on.pop(qubit, ())}
            yield from (waiting.pop(earlier) for earlier in sorted(due) if earlier in waiting)
            yield gate
        else:
            waiting[position] = gate
            for qubit in gate.qubits:
                waiting_on[qubit].append(position)


def _redraw(
    counts: Mapping[int, int],
    known: Mapping[int, Amplitude],
    mask: int,
    gate_sectors: Mapping[int, Sector],
    rng: Random,
) -> _Shots:
    """Apply the gate within each string's sector, and draw from the sector's new weights."""
    new_counts: dict[int, int] = defaultdict(int)
    new_amplitudes = {}
    for string, count in counts.items():
        sector, rest = gate_sectors[string & mask], string & ~mask
        if len(sector.rows) == 1:
            target, factor, old = rest | sector.rows[0], sector.entries[0][0], known[string]
            new_counts[target] = count
            new_amplitudes[target] = (
                old if factor == 1 else Amplitude(old.mantissa * factor, old.exponent)
            )
            continue
        before, exponent = _on_one_scale([known.get(rest | column) for column in sector.columns])
        after = [sum(a * b for a, b in zip(row, before, strict=True)) for row in sector.entries]
        drawn = rng.choices(range(len(after)), [abs(value) ** 2 for value in after], k=count)
        for index, times in Counter(drawn).items():
            new_counts[rest | sector.rows[index]] += times
            new_amplitudes[rest | sector.rows[index]] = Amplitude(after[index], exponent)
    return _Shots(new_counts, new_amplitudes)


def _on_one_scale(amplitudes: list[Amplitude | None]) -> tuple[list[complex], int]:
    """Numbers of which the largest is near 1, and the power of two that they share."""
    given = [amplitude or Amplitude(0j) for amplitude in amplitudes]
    for amplitude in given:
        if not isfinite(amplitude.mantissa):
            raise ArithmeticError(f"an amplitude is {amplitude.mantissa}, not a finite number")
    exponent = round(max(size for a in given if (size := a.log2_abs) is not None))
    return [complex(Amplitude(a.mantissa, a.exponent - exponent)) for a in given], exponent
