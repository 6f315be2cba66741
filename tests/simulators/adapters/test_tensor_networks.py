import subprocess
import sys
from math import cos, sin

import pytest

from feynbench.circuits import Circuit, Gate
from feynbench.generators.registry import generate
from feynbench.simulators.protocol import Resources
from feynbench.simulators.registry import SIMULATORS, load_simulator
from support.oracle import exact_amplitude

# A fresh process, since other tests would have compiled what the warm-up forgot.
AFTER_WARM_UP = """
import gc, os, sys, threading, psutil
from feynbench.generators.registry import generate
from feynbench.simulators.protocol import Resources
from feynbench.simulators.registry import load_simulator

simulator = load_simulator(sys.argv[1], max_repeats=1)
assert "numpy" not in sys.modules
simulator.warm_up(Resources(threads=2))
assert threading.active_count() == 1 and not psutil.Process().children()

import cotengra
assert not cotengra.interface._PATH_CACHE

def loaded():
    kernels = [o for o in gc.get_objects() if type(o).__name__ == "CPUDispatcher"]
    return {(k.__name__, s) for k in kernels for s in k.signatures} | set(sys.modules)

circuits = [
    generate("grcs", grid="4x4", depth=10, gate="iswap"),
    generate("lrw_iqp", n=8, k=3),
    generate("linear_network", n=8, k=5),
]
before = loaded()
if os.fork():
    sys.exit(os.waitstatus_to_exitcode(os.wait()[1]))
simulator.prime(Resources())
for circuit in circuits:
    simulator.amplitude(circuit, "0" * circuit.num_qubits, Resources())
assert loaded() <= before, loaded() - before
"""


@pytest.fixture(params=["quimb", "tensorcircuit"])
def name(request):
    if not SIMULATORS[request.param].installed:
        pytest.skip(f"{request.param} is not installed")
    return request.param


def test_a_forked_run_loads_nothing_and_inherits_no_pool(name):
    command = [sys.executable, "-c", AFTER_WARM_UP, name]
    result = subprocess.run(command, capture_output=True, text=True, timeout=280)
    assert result.returncode == 0, result.stderr


def test_search_in_a_pool_reports_its_contraction(name):
    # quimb simplifies a smaller circuit so far that it needs no hyper-optimizer.
    n = {"quimb": 14, "tensorcircuit": 7}[name]
    circuit = generate("lrw_iqp", n=n, k=5, phases="odd")
    result = load_simulator(name, max_repeats=2).amplitude(circuit, "0" * n, Resources(threads=2))
    assert complex(result.amplitude) == pytest.approx(exact_amplitude(circuit, "0" * n))
    assert 2 <= result.details["width"] < result.details["log2_cost"]
    assert min(result.plan_s, result.contract_s) > 0


def test_underflow_on_few_qubits_is_caught(name):
    circuit = Circuit(50, [Gate("rx", (qubit,), (2**-24,)) for qubit in range(50)])
    result = load_simulator(name, max_repeats=1).amplitude(circuit, "1" * 50, Resources())
    assert result.amplitude.log2_abs == pytest.approx(-1250)
    assert result.amplitude.mantissa / abs(result.amplitude.mantissa) == pytest.approx(-1)


def test_a_batch_keeps_its_order_through_an_underflow(name):
    angles = [2**-24] * 48 + [1, 2]
    circuit = Circuit(50, [Gate("ry", (qubit,), (angle,)) for qubit, angle in enumerate(angles)])
    batch = load_simulator(name, max_repeats=1).amplitudes(circuit, "1" * 48 + "..", Resources())
    expected = [first(0.5) * second(1) for first in (cos, sin) for second in (cos, sin)]
    assert [2 ** (batch.amplitude(i).log2_abs + 1200) for i in range(4)] == pytest.approx(expected)
