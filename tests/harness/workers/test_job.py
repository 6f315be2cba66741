import tracemalloc

from hypothesis import given

from feynbench.generators import generate
from feynbench.harness.workers.job import PackedCircuit
from support.strategies import circuits_with_bits


@given(circuits_with_bits())
def test_a_packed_circuit_comes_back_whole(case):
    assert PackedCircuit.pack(case[0]).unpack() == case[0]


def test_unpacking_takes_little_more_memory_than_the_circuit():
    packed = PackedCircuit.pack(generate("lrw_iqp", n=200, k=5))
    tracemalloc.start()
    circuit = packed.unpack()
    held, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert len(circuit.gates) > 5000
    assert peak < 1.5 * held
