import random
import sys
from itertools import takewhile

import numpy as np
import pytest
from qiskit.quantum_info import Statevector

import feynbench
from feynbench.circuits import InputError, write_qasm
from feynbench.generators import generate
from support.oracle import state_vector

bench = pytest.importorskip("mqt.bench")


@pytest.mark.parametrize("algorithm", ["cdkm_ripple_carry_adder", "grover", "qpeinexact", "wstate"])
def test_the_state_is_that_of_mqt_benchs_own_circuit(algorithm):
    theirs = bench.get_benchmark(algorithm, bench.BenchmarkLevel.ALG, 6)
    theirs.remove_final_measurements()
    ours = state_vector(generate("mqt_bench", algorithm=algorithm, n=6))
    assert ours == pytest.approx(Statevector(theirs).reverse_qargs().data, abs=1e-10)


def test_the_fourier_transform_of_zero_is_uniform():
    ours = state_vector(generate("mqt_bench", algorithm="QFT", n=5))
    assert ours == pytest.approx(np.full(32, 32**-0.5))


def test_a_random_input_gives_the_multiplier_numbers_to_multiply():
    """Two factors of two bits, lowest bit first, and a register that gains their product."""

    def numbers(bits):
        return [int(part[::-1], 2) for part in (bits[:2], bits[2:4], bits[4:])]

    products = set()
    for seed in range(6):
        circuit = generate(
            "mqt_bench", algorithm="rg_qft_multiplier", n=8, input="random", seed=seed
        )
        ones = {gate.qubits[0] for gate in takewhile(lambda gate: gate.name == "x", circuit.gates)}
        a, b, c = numbers("".join("01"[qubit in ones] for qubit in range(8)))
        outcome = f"{abs(state_vector(circuit)).argmax():08b}"
        assert numbers(outcome) == [a, b, (c + a * b) % 16]
        products.add(a * b)
    assert len(products) > 1


@pytest.mark.parametrize("algorithm", ["graphstate", "qaoa"])
def test_the_seed_chooses_the_graph(algorithm):
    first, again, other = (
        generate("mqt_bench", algorithm=algorithm, n=8, seed=s) for s in (1, 1, 2)
    )
    assert first == again != other


def test_pythons_shared_generator_is_left_alone():
    before = random.getstate()
    generate("mqt_bench", algorithm="qpeexact", n=4)
    assert random.getstate() == before


@pytest.mark.parametrize(
    ("algorithm", "n", "message"),
    [
        ("grovr", 4, "unknown algorithm 'grovr'. Did you mean 'grover'"),
        ("grover", 80, "too many gates"),
        ("multiplier", 7, "multiplier with n = 7: MQT Bench refuses it: .*divisible by 4"),
    ],
)
def test_what_cannot_be_built_is_refused_with_the_reason(algorithm, n, message):
    with pytest.raises(InputError, match=message):
        generate("mqt_bench", algorithm=algorithm, n=n)


def test_without_the_package_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "mqt.bench.benchmarks", None)
    with pytest.raises(InputError, match=r"pip install '\.\[mqt\]'"):
        generate("mqt_bench", algorithm="qft", n=3)


def test_an_algorithm_that_measures_midway_is_deferred_and_written_with_its_measurements():
    circuit = generate("mqt_bench", algorithm="ghz_dynamic", n=5)
    for each in (circuit, write_qasm(circuit)):
        shots = feynbench.sample(each, 40, bit_order="classical")
        assert {shot[:5] for shot in shots} == {"00000", "11111"}
