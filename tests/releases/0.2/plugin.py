"""A user's simulators and families, written against release 0.2. Their text is part of run ids."""

import cmath
import random

import numpy as np

from feynbench.circuits import Circuit, Gate, gate_matrix
from feynbench.generators import Family
from feynbench.generators.sampling import below
from feynbench.simulators import Amplitude, Batch, Result, Samples, UnsupportedError, batch_strings

LETTERS = {"X": "x", "Y": "y", "Z": "z"}


def applied(state, gates):
    for gate in gates:
        front = range(len(gate.qubits))
        moved = np.moveaxis(state, gate.qubits, front)
        product = np.array(gate_matrix(gate)) @ moved.reshape(2 ** len(front), -1)
        state = np.moveaxis(product.reshape(moved.shape), front, gate.qubits)
    return state


class Plain:
    """Has the one required method, so the other tasks are derived."""

    def __init__(self, max_qubits=8):
        self.max_qubits = max_qubits

    def state(self, circuit):
        if circuit.num_qubits > self.max_qubits:
            raise UnsupportedError("too many qubits")
        state = np.zeros((2,) * circuit.num_qubits, complex)
        state.flat[0] = cmath.exp(1j * circuit.global_phase)
        return applied(state, circuit.gates)

    def amplitude(self, circuit, bits, resources):
        value = complex(self.state(circuit).flat[int(bits, 2)])
        return Result(Amplitude(value, 0), 0.0, 0.0, 0.0, {"method": "amplitude"})


class Declining(Plain):
    derives_outcomes = False


class Complete(Plain):
    """Has every optional method. The detail `method` shows which one answered."""

    calls = ()

    def warm_up(self, resources):
        self.calls += ("warm_up",)

    def prime(self, resources):
        self.calls += ("prime",)

    def details(self, method, resources):
        if resources.progress is not None:
            resources.progress(1.0)
        limits = [resources.threads, resources.memory_bytes, resources.time_s]
        return {"method": method, "calls": " ".join(self.calls), "given": limits}

    def amplitudes(self, circuit, bits, resources):
        state = self.state(circuit)
        values = [complex(state.flat[int(each, 2)]) for each in batch_strings(bits)]
        return Batch(values, 0, details=self.details("amplitudes", resources))

    def probability(self, circuit, bits, resources):
        part = self.state(circuit)[tuple(slice(None) if bit == "." else int(bit) for bit in bits)]
        value = Amplitude(complex(np.vdot(part, part)))
        return Result(value, details=self.details("probability", resources))

    def sample(self, circuit, shots, seed, resources):
        weights = abs(self.state(circuit).ravel()) ** 2
        drawn = random.Random(seed).choices(range(len(weights)), weights, k=shots)
        strings = tuple(f"{each:0{circuit.num_qubits}b}" for each in drawn)
        return Samples(strings, self.details("sample", resources))

    def expectation(self, circuit, observable, resources):
        state, total = self.state(circuit), 0j
        for term in observable.terms:
            gates = [Gate(LETTERS[letter], (qubit,)) for qubit, letter in term.paulis]
            total += term.coefficient * complex(np.vdot(state, applied(state, gates)))
        return Result(Amplitude(total), details=self.details("expectation", resources))


def ring(rng: random.Random, *, n: int) -> Circuit:
    turns = [Gate("ry", (qubit,), (0.25 * (1 + below(rng, 5)),)) for qubit in range(n)]
    phases = [Gate(("t", "tdg")[rng.getrandbits(1)], (qubit,)) for qubit in range(n)]
    edges = [Gate("cz", (qubit, (qubit + 1) % n)) for qubit in range(n)]
    return Circuit(n, (*turns, *phases, *edges, *turns), 0.5)


def check(**parameters):
    if parameters["n"] < 3:
        raise ValueError("a ring needs three qubits")


checked_ring = Family(ring, check)
