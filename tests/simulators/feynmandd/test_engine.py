import cmath
import subprocess
import sys
from math import pi, sqrt

import pytest
from hypothesis import given

from feynbench.circuits import GATES, Circuit, Gate, InputError, matrix_gate
from feynbench.circuits.gates import MATRIX_GATES
from feynbench.simulators.feynmandd import FeynmanDD
from feynbench.simulators.protocol import Resources, UnsupportedError
from support.oracle import exact_amplitude, likeliest_outcomes_of_the_papers_families
from support.strategies import CLIFFORD_T_TOFFOLI, circuits_with_bits, example_gate


def run(circuit, bits=None, resources=None, **options):
    bits = bits or "0" * circuit.num_qubits
    return FeynmanDD(**options).amplitude(circuit, bits, resources or Resources())


def layer(name, qubits):
    return [Gate(name, (qubit,)) for qubit in qubits]


def matching(pairs, *more):
    """Each qubit of the first half meets one of the second, so qubit order has that cut-rank."""
    hadamards = layer("h", range(2 * pairs))
    signs = [Gate("cz", (a, a + pairs)) for a in range(pairs)]
    return Circuit(2 * pairs, (*hadamards, *signs, *more, *hadamards))


@pytest.mark.parametrize(
    "names",
    [("ccz", "z", "cz"), ("t", "cz"), ("sx", "sw", "iswap"), CLIFFORD_T_TOFFOLI],
    ids=["Z", "T", "G", "all"],
)
@pytest.mark.parametrize("construction", ["auto", "synthesis"])
def test_matches_a_state_vector(names, construction):
    @given(circuits_with_bits(names, max_qubits=5, max_gates=30))
    def check(case):
        amplitude = complex(run(*case, construction=construction).amplitude)
        expected = exact_amplitude(*case)
        assert amplitude == (0 if abs(expected) < 1e-13 else pytest.approx(expected, abs=1e-13))

    check()


@pytest.mark.parametrize("name", [name for name in GATES if name not in MATRIX_GATES])
@pytest.mark.parametrize("angle", [0, pi / 2, -pi / 2, pi, 2 * pi, 5 * pi / 2, pi / 4, -pi / 3])
def test_every_gate_has_its_matrix(name, angle):
    kind = GATES[name]
    qubits = range(kind.num_qubits)
    gate = Gate(name, tuple(qubits), (angle, pi / 6, -pi / 4, pi / 12)[: kind.num_params])
    before = [Gate("u2", (q,), (pi / 4 * (q + 1), 0)) for q in qubits]
    after = [Gate("u2", (q,), (0, pi / 3 * (q + 1))) for q in qubits]
    circuit, bits = Circuit(kind.num_qubits, (*before, gate, *after)), "10110"[: kind.num_qubits]
    assert complex(run(circuit, bits).amplitude) == pytest.approx(exact_amplitude(circuit, bits))


FLIPS = [*layer("x", [0, 1]), Gate("cx", (0, 3))]


@pytest.mark.parametrize(
    ("gates", "bits", "expected"),
    [
        (FLIPS, "1101", 1),
        (FLIPS, "1011", 0),
        ([Gate("x", (69,)), Gate("t", (69,))], "0" * 69 + "1", cmath.exp(1j * pi / 4)),
        ([Gate("h", (1,)), Gate("cx", (1, 5))], "010001", sqrt(0.5)),
        (layer("h", range(128)), "0" * 128, 2**-64),
        ([Gate("ry", (0,), (pi / 2,))], "0", sqrt(0.5)),
        ([Gate("ry", (0,), (pi / 2,))], "1", sqrt(0.5)),
        ([], "00", 1),
        ([], "01", 0),
    ],
)
def test_known_amplitudes(gates, bits, expected):
    amplitude = complex(run(Circuit(len(bits), gates), bits).amplitude)
    assert amplitude == pytest.approx(expected, rel=1e-15, abs=0)


def test_an_amplitude_below_the_range_of_a_double():
    assert run(Circuit(2200, layer("h", range(2200)))).amplitude.log2_abs == -1100


@pytest.mark.parametrize("size", [63, 64, 65, 128, 129, 3000])
def test_counts_of_many_words_cancel_without_error(size):
    # ⟨1|H T H|0⟩ = (1 − ω_8)/2 on each qubit.
    gates = [gate for name in "hth" for gate in layer(name, range(size))]
    amplitude = run(Circuit(size, gates), "1" * size).amplitude
    factor = (1 - cmath.exp(1j * pi / 4)) / 2
    assert amplitude.log2_abs == pytest.approx(size * cmath.log(abs(factor), 2).real, abs=1e-10)
    assert cmath.rect(1, amplitude.phase) == pytest.approx((factor / abs(factor)) ** size)


def test_many_cx_on_one_target_keep_the_diagram_small():
    controls = range(200)
    hadamards = layer("h", controls)
    oracle = [Gate("cx", (control, 200)) for control in controls]
    circuit = Circuit(201, (*hadamards, Gate("x", (200,)), Gate("h", (200,)), *oracle, *hadamards))
    result = run(circuit, "1" * 201)
    assert complex(result.amplitude) == -sqrt(0.5)
    assert result.details["nodes"] < 1000


def test_details_describe_the_diagram():
    # x0·x1 has a node for each variable, and two terminals.
    expected = {"nodes": 4, "variables": 2, "modulus": 2, "width": 1, "construction": "levels"}
    rounding = {"rounding_error": 2**-53, "log2_rounding_error": -53, "imprecise": False}
    assert run(matching(1)).details == expected | rounding | {"exact": True}
    assert run(matching(2, Gate("ccz", (0, 1, 2)))).details["construction"] == "synthesis"


@pytest.mark.parametrize("angle", [0.3, pi / 4 + 1e-13, 1e-300, 1e18, 1e308, pi / 128])
@pytest.mark.parametrize("name", ["rz", "rx", "cp"])
def test_other_angles_are_refused_by_name(name, angle):
    gate = Gate(name, (0, 1)[: GATES[name].num_qubits], (angle,))
    with pytest.raises(UnsupportedError, match=rf"gate 1, {name}\(.*quimb"):
        run(Circuit(2, (Gate("h", (0,)), gate)))


@pytest.mark.parametrize("name", ["h", "t", "sw", "cx", "ch", "iswap", "ecr", "cs"])
def test_a_matrix_of_an_exact_gate_is_exact(name):
    kind = GATES[name]
    gate = matrix_gate(kind.matrix(), range(kind.num_qubits))
    circuit = Circuit(2, [*layer("h", (0, 1)), Gate("t", (0,)), gate])
    result = run(circuit, "10")
    assert result.details["exact"]
    assert result == pytest.approx(exact_amplitude(circuit, "10"), abs=1e-14)


def test_a_generic_matrix_needs_epsilon():
    circuit = Circuit(2, [example_gate("unitary2")])
    with pytest.raises(UnsupportedError, match=r"gate 0, unitary2\(…\) on .*'epsilon'"):
        run(circuit)
    result = run(circuit, epsilon=0.01, order="gate")
    assert abs(result - exact_amplitude(circuit, "00")) <= result.error_bound <= 0.01


@pytest.mark.parametrize("options", [{}, {"epsilon": 0.1}])
@pytest.mark.parametrize("size", [1, 2])
def test_a_gate_without_a_rule_raises(monkeypatch, size, options):
    monkeypatch.setitem(GATES, "novel", GATES["x" if size == 1 else "cx"])
    with pytest.raises(NotImplementedError, match="'novel' has no rule"):
        run(Circuit(2, [Gate("novel", tuple(range(size)))]), **options)


def test_bad_options_and_bits_are_refused():
    with pytest.raises(InputError, match="Did you mean 'levels'"):
        FeynmanDD(construction="level")
    with pytest.raises(InputError, match="3 characters"):
        run(matching(1), "000")
    with pytest.raises(UnsupportedError, match="cubic"):
        run(matching(2, Gate("ccz", (0, 1, 2))), construction="levels")


@pytest.mark.parametrize(
    ("pairs", "construction"), [(20, "levels"), (100, "levels"), (100, "synthesis")]
)
def test_a_diagram_past_the_limit_is_a_memory_error(pairs, construction, monkeypatch):
    monkeypatch.setattr("feynbench.simulators.feynmandd.engine.spare_bytes", lambda _: 10**7)
    with pytest.raises(MemoryError, match="decision diagram"):
        run(matching(pairs), construction=construction)


def test_long_work_reports_progress():
    fractions = []
    run(matching(19), resources=Resources(progress=fractions.append))
    assert fractions == sorted(fractions)
    assert 0 < fractions[-1] <= 1


def test_the_process_imports_no_heavy_package():
    program = (
        "import sys, feynbench.simulators.feynmandd;"
        "sys.exit(bool({'numpy', 'qiskit', 'goatd', 'pandas'} & set(sys.modules)))"
    )
    subprocess.run([sys.executable, "-c", program], check=True)


def test_the_papers_families_match_the_state_vector():
    for circuit, bits, expected in likeliest_outcomes_of_the_papers_families():
        assert complex(run(circuit, bits).amplitude) == pytest.approx(expected, rel=1e-10)
