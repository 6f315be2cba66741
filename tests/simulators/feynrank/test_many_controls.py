import numpy as np
import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.circuits.controls import with_controls
from feynbench.circuits.inversion import inverse
from feynbench.simulators import Resources
from feynbench.simulators.feynrank import FeynRank
from feynbench.simulators.feynrank.many_controls import with_short_phases
from support.oracle import state_vector
from support.strategies import random_circuit


@pytest.mark.parametrize("gate", [Gate("z", (2,)), Gate("p", (2,), (0.3,)), Gate("h", (2,))])
def test_shortened_gates_and_their_inverses_give_the_same_state(gate):
    controlled = with_controls(gate, [5, 0, 7, 3, 1, 6, 4])
    before, between = (random_circuit(seed, 8, 40, ("u", "cz", "cp")).gates for seed in (1, 2))
    gates = (*before, *controlled, *between, *inverse(controlled), *controlled)
    assert len(with_short_phases(gates, 8)) < len(gates) - 2 * len(controlled) / 3
    circuit = Circuit(8, gates)
    batch = FeynRank().amplitudes(circuit, "." * 8, Resources())
    found = np.array(batch.values) * 2.0**batch.exponent
    assert found == pytest.approx(state_vector(circuit), abs=1e-12)


def test_gates_that_differ_in_one_angle_are_left_alone():
    gates = with_controls(Gate("z", (5,)), range(5))
    place = max(i for i, gate in enumerate(gates) if gate.name == "rz")
    gates[place] = gates[place]._replace(params=(0.1,))
    assert with_short_phases(gates, 6) is None


@pytest.mark.parametrize("qubits", [26, 61])
def test_one_z_under_all_other_qubits_stays_narrow(qubits):
    layer = [Gate("h", (qubit,)) for qubit in range(qubits)]
    flip = with_controls(Gate("z", (qubits - 1,)), range(qubits - 1), qubits)
    plan = FeynRank().plan(Circuit(qubits, (*layer, *flip, *layer)))
    assert plan.width <= 4
    assert plan.run() == pytest.approx(1 - 2.0 ** (1 - qubits), abs=1e-13)
