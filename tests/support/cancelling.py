"""Seeded circuits whose sums cancel by anything from nothing to thirty digits, with their bits."""

from random import Random

from feynbench.circuits import Circuit, Gate, inverse


def _layers(rng, qubits, depth, one_qubit_gates):
    gates = []
    for _ in range(depth):
        for qubit in range(qubits):
            gates += one_qubit_gates(qubit)
        order = rng.sample(range(qubits), qubits)
        gates += [
            Gate(rng.choice(("cz", "cx")), pair)
            for pair in zip(order[::2], order[1::2], strict=False)
        ]
    return gates


def _generic_layers(rng, qubits, depth):
    def rotations(qubit):
        return [Gate(name, (qubit,), (rng.uniform(-3, 3),)) for name in ("ry", "rz")]

    return _layers(rng, qubits, depth, rotations)


def _any_bits(rng, qubits):
    return "".join(rng.choices("01", k=qubits))


def generic(rng, qubits):
    return _generic_layers(rng, qubits, rng.randint(2, 10)), _any_bits(rng, qubits)


def clifford_t(rng, qubits):
    def word(qubit):
        return [Gate(name, (qubit,)) for name in rng.choices(("h", "t", "s", "h"), k=2)]

    return _layers(rng, qubits, rng.randint(2, 12), word), _any_bits(rng, qubits)


def trotter(rng, qubits):
    """Small steps of an Ising ring, which seldom flip all qubits."""
    kick, coupling = 10 ** rng.uniform(-4, -0.5), rng.uniform(0.01, 1)
    step = [Gate("rx", (q,), (kick,)) for q in range(qubits)]
    step += [Gate("rzz", (q, (q + 1) % qubits), (coupling,)) for q in range(qubits)]
    return step * rng.randint(2, 6), rng.choice(("1" * qubits, _any_bits(rng, qubits)))


def mirror(rng, qubits):
    """A circuit and its inverse around a tiny rotation, away from the string of zeros."""
    forward = _generic_layers(rng, qubits, rng.randint(2, 5))
    kick = Gate("rx", (rng.randrange(qubits),), (10 ** rng.uniform(-22, -2),))
    return [*forward, kick, *inverse(forward)], "1" + _any_bits(rng, qubits - 1)


def rough_mirror(rng, qubits):
    """The inverse has slightly other angles, so no gate cancels."""
    forward, slip = _generic_layers(rng, qubits, rng.randint(2, 4)), 10 ** rng.uniform(-15, -3)
    backward = [
        gate._replace(params=tuple(angle + slip * rng.gauss() for angle in gate.params))
        for gate in inverse(forward)
    ]
    return forward + backward, "1" + _any_bits(rng, qubits - 1)


def repeated(rng, qubits):
    """One layer many times over, so that the same roundings add up."""
    return _generic_layers(rng, 3, 2) * rng.randint(5, 60), _any_bits(rng, 3)


KINDS = (generic, clifford_t, trotter, mirror, rough_mirror, repeated)


def cancelling_case(kind, seed, qubits=6):
    gates, bits = kind(Random(seed), qubits)
    return Circuit(len(bits), tuple(gates)), bits


def weak_kicks(kick=0.001):
    """Six qubits that all flip under weak kicks: far below the noise of double precision."""
    step = [Gate("rx", (q,), (kick,)) for q in range(6)]
    step += [Gate("rzz", (u, v), (0.3 + u / 9,)) for v in range(6) for u in range(v)]
    return Circuit(6, tuple(step * 4)), "1" * 6
