import pickle
from array import array

import numpy as np
import pytest

from feynbench.circuits import Circuit, Gate, InputError
from feynbench.simulators import Batch, PackedValues, Resources, amplitudes, load_simulator
from support.oracle import state_vector
from support.strategies import CLIFFORD_T_TOFFOLI, random_circuit


class AmplitudesOnly:
    amplitude = load_simulator("feynrank").amplitude


SIMULATORS = {
    "plug-in": AmplitudesOnly(),
    "feynrank": load_simulator("feynrank"),
    "feynmandd": load_simulator("feynmandd"),
    "feynmandd in gate order": load_simulator("feynmandd", order="gate"),
}
each_simulator = pytest.mark.parametrize("simulator", SIMULATORS.values(), ids=SIMULATORS)


@each_simulator
@pytest.mark.parametrize(
    ("bits", "indices"),
    [(".1.0", [4, 6, 12, 14]), ("0110", [6]), (("1111", "0001", "1111"), [15, 1, 15])],
)
def test_values_and_their_order(simulator, bits, indices):
    circuit = random_circuit(5, 4, 40, CLIFFORD_T_TOFFOLI)
    batch = amplitudes(simulator, circuit, bits, Resources())
    found = np.asarray(batch.values) * 2.0**batch.exponent
    assert found == pytest.approx(state_vector(circuit)[indices], abs=1e-13)


@each_simulator
def test_a_batch_keeps_its_exponent(simulator):
    circuit = Circuit(2200, [Gate("h", (qubit,)) for qubit in range(2200)])
    batch = amplitudes(simulator, circuit, "." + "0" * 2199, Resources())
    assert batch.amplitude(1).log2_abs == pytest.approx(-1100)


@each_simulator
def test_a_batch_too_large_for_memory_is_refused(simulator):
    with pytest.raises(MemoryError, match=r"70 open qubits.*Open at most \d\d qubits"):
        amplitudes(simulator, Circuit(70), "." * 70, Resources())


@pytest.mark.parametrize(
    ("bits", "message"),
    [([], "give a pattern"), (5, "give a pattern"), (["00", "0."], "string 2"), ([3], "not a str")],
)
def test_bad_bits_are_named(bits, message):
    with pytest.raises(InputError, match=message):
        amplitudes(AmplitudesOnly(), Circuit(2), bits, Resources())


def test_the_advice_counts_the_simulators_own_bytes_and_the_callers_copies():
    class Packed:
        def amplitudes(self, circuit, bits, resources):
            raise AssertionError("the batch was started")

    def most_open(simulator, copies=0):
        with pytest.raises(MemoryError) as refusal:
            amplitudes(simulator, Circuit(60), "." * 60, Resources(memory_bytes=3 << 39), copies)
        return int(str(refusal.value).split("at most ")[1].split()[0])

    assert (most_open(Packed()), most_open(Packed(), copies=3)) == (36, 34)
    assert most_open(load_simulator("feynmandd")) == 31


def test_a_batch_of_the_wrong_size_is_an_error():
    class Short:
        def amplitudes(self, circuit, bits, resources):
            return Batch([1])

    with pytest.raises(ArithmeticError, match="1 amplitudes came back, not 2"):
        amplitudes(Short(), Circuit(1), ".", Resources())


def test_packed_values_are_a_sequence():
    values = pickle.loads(pickle.dumps(PackedValues(array("d", range(6)))))
    assert list(values) == np.asarray(values).tolist() == [1j, 2 + 3j, 4 + 5j]
    assert (values[-1], values[1:]) == (4 + 5j, [2 + 3j, 4 + 5j])
