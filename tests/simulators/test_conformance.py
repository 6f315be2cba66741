"""What every simulator must get right. Many cases are traps that some library has fallen into."""

import cmath
import math
from functools import cache

import pytest

from feynbench.circuits import GATES, Circuit, Gate, InputError
from feynbench.circuits.files import read_circuit
from feynbench.simulators import probability, sample
from feynbench.simulators.protocol import Resources, UnsupportedError
from feynbench.simulators.registry import SIMULATORS, load_simulator
from support.distributions import assert_drawn_from, exact_probability
from support.oracle import exact_amplitude, state_vector
from support.strategies import CLIFFORD_T_TOFFOLI, random_circuit

# A short search finds a worse path, never another answer.
BRIEF = {"quimb": {"max_repeats": 1}, "tensorcircuit": {"max_repeats": 1}}
# `command` has no answers of its own, and tests of its own.
SETTINGS = {name: (name, BRIEF.get(name, {})) for name in SIMULATORS if name != "command"}
SETTINGS["aer-mps"] = ("aer", {"method": "mps"})
SETTINGS["quimb-tuned"] = ("quimb", {"tuned": True, "max_repeats": 1})

# These may refuse a gate outside Clifford+T+Toffoli. No other refusal passes.
DISCRETE_GATES_ONLY = {"feynmandd"}
# Aer's singular value decomposition stops short of double precision.
RELATIVE_ERROR = {"aer-mps": 1e-8}
PLAIN_DOUBLES = {"aer-mps", "ddsim"}
NO_MARGINALS, NO_SAMPLES = {"pyzx", "ddsim"}, {"pyzx"}
# These libraries zero tiny entries by default, and their columns keep the defaults.
WITHOUT_CUTOFFS = {
    "quimb": {"simplify_atol": 0, "gate_opts": {"cutoff": 0}},
    "ddsim": {"tolerance": 1e-16},
}


@pytest.fixture(params=SETTINGS)
def setting(request):
    entry = SIMULATORS[SETTINGS[request.param][0]]
    if not entry.installed:
        pytest.skip(f"not installed: {entry.install_command}")
    return request.param


def load(setting, **more_options):
    name, options = SETTINGS[setting]
    return load_simulator(name, **options, **more_options)


def run(setting, circuit, bits, **more_options):
    simulator = load(setting, **more_options)
    if setting == "aer" and circuit.num_qubits > 60:
        with pytest.raises(MemoryError, match=f"state of {circuit.num_qubits} qubits"):
            simulator.amplitude(circuit, bits, Resources())
        pytest.skip("no state vector of this size fits, and the adapter says so")
    return simulator.amplitude(circuit, bits, Resources())


def check(setting, circuit, bits, expected, *, error=1e-12, **options):
    try:
        answer = complex(run(setting, circuit, bits, **options).amplitude)
    except UnsupportedError as refusal:
        continuous = {gate.name for gate in circuit.gates}.difference(CLIFFORD_T_TOFFOLI)
        assert setting in DISCRETE_GATES_ONLY
        assert any(name in str(refusal) for name in continuous)
    else:
        assert answer == pytest.approx(expected, rel=RELATIVE_ERROR.get(setting, 1e-10), abs=error)


def circuit_of(num_qubits, text, global_phase=0.0):
    steps = [step.split() for step in text.split(";") if step]
    gates = [Gate(name, tuple(map(int, qubits))) for name, *qubits in steps]
    return Circuit(num_qubits, gates, global_phase)


def on_every_qubit(num_qubits, name, *params):
    return Circuit(num_qubits, [Gate(name, (qubit,), params) for qubit in range(num_qubits)])


R = math.sqrt(0.5)
H2 = on_every_qubit(2, "h").gates
KNOWN_ANSWERS = {
    "bit order": (circuit_of(4, "x 0; x 1; cx 0 3"), "1101", 1),
    "reversed bit order": (circuit_of(4, "x 0; x 1; cx 0 3"), "1011", 0),
    "more than 64 qubits": (circuit_of(70, "x 69; t 69"), "0" * 69 + "1", complex(R, R)),
    "idle qubits": (circuit_of(6, "h 1; cx 1 5"), "010001", R),
    "idle qubit asked for 1": (circuit_of(6, "h 1; cx 1 5"), "110001", 0),
    "no gates": (Circuit(2), "00", 1),
    "no gates, other bits": (Circuit(2), "01", 0),
    "global phase": (circuit_of(1, "h 0", 0.3), "1", cmath.rect(R, 0.3)),
    "final swap": (circuit_of(3, "x 0; swap 0 2"), "001", 1),
    "sign of iswap": (circuit_of(2, "x 0; iswap 0 1"), "01", 1j),
    "sign of y": (circuit_of(1, "y 0"), "1", 1j),
    "ccz": (circuit_of(3, "x 0; x 1; h 2; ccz 0 1 2"), "111", -R),
    "zero by interference": (circuit_of(2, "h 0; h 1; cz 0 1; h 1"), "01", 0),
    "ry at 0": (on_every_qubit(1, "ry", math.pi / 2), "0", R),
    "ry at 1": (on_every_qubit(1, "ry", math.pi / 2), "1", R),
    "opposite phases": (
        Circuit(
            2,
            [
                *H2,
                Gate("p", (0,), (math.pi / 8,)),
                Gate("p", (1,), (-math.pi / 8,)),
                Gate("cz", (0, 1)),
                *H2,
            ],
        ),
        "00",
        math.cos(math.pi / 8) / 2,
    ),
    "phase of rx": (on_every_qubit(1, "rx", math.pi / 2), "1", -1j * R),
}


@pytest.mark.parametrize("case", KNOWN_ANSWERS)
def test_known_answer(setting, case):
    circuit, bits, expected = KNOWN_ANSWERS[case]
    assert complex(run(setting, circuit, bits).amplitude) == pytest.approx(expected, abs=1e-13)


@pytest.mark.parametrize(("num_qubits", "log2_abs"), [(128, -64), (2200, -1100)])
def test_small_amplitude_keeps_its_exponent(setting, num_qubits, log2_abs):
    circuit, bits = on_every_qubit(num_qubits, "h"), "0" * num_qubits
    if setting in PLAIN_DOUBLES and log2_abs < -1022:
        with pytest.raises(UnsupportedError, match="underflow"):
            run(setting, circuit, bits)
        return
    if setting == "pyzx" and num_qubits > 1000:
        pytest.skip("PyZX takes quadratic time here; test_peers.py checks its exponent")
    amplitude = run(setting, circuit, bits).amplitude
    assert amplitude.log2_abs == pytest.approx(log2_abs, abs=1e-9)
    assert amplitude.phase == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("size", [1e-9, 1e-11, 1e-13])
@pytest.mark.parametrize(("name", "bits"), [("rx", "10"), ("rxx", "11")])
def test_tiny_rotation_is_not_cut_off(setting, name, bits, size, request):
    if (setting, name) == ("aer-mps", "rxx"):
        reason = "Aer drops Schmidt coefficients below 1e-8, whatever its options"
        request.applymarker(pytest.mark.xfail(reason=reason, strict=True))
    gate = Gate(name, (0, 1)[: GATES[name].num_qubits], (2 * size,))
    options = WITHOUT_CUTOFFS.get(setting, {})
    check(setting, Circuit(2, [gate]), bits, -1j * size, error=size / 100, **options)


@cache
def probe_of(name):
    """The gate on scrambled qubits, between layers that make its matrix entries interfere."""
    kind = GATES[name]
    qubits = (*range(1, kind.num_qubits), 0)
    gate = Gate(name, qubits, (0.123456789, -1.1, 2.3, 0.7)[: kind.num_params])
    before = [Gate(n, (q,)) for q in qubits for n in ["h", "t", "h", *["t"] * (q + 1)]]
    after = [Gate(n, (q,)) for q in qubits for n in ["t", "h", "s" if q % 2 else "t", "h"]]
    circuit = Circuit(kind.num_qubits, [*before, gate, *after])
    return circuit, state_vector(circuit)


@pytest.mark.parametrize("name", GATES)
def test_gate_has_qiskits_matrix_in_double_precision(setting, name):
    circuit, state = probe_of(name)
    for index in (0, len(state) - 1):
        check(setting, circuit, f"{index:0{circuit.num_qubits}b}", state[index])


@pytest.mark.parametrize("names", [CLIFFORD_T_TOFFOLI, tuple(GATES)], ids=["discrete", "any"])
@pytest.mark.parametrize("seed", range(3))
def test_random_circuit_matches_the_state_vector(setting, names, seed):
    circuit = random_circuit(seed, 6, 40, names)
    bits = f"{abs(state_vector(circuit)).argmax():06b}"
    check(setting, circuit, bits, exact_amplitude(circuit, bits))


@pytest.mark.parametrize("bits", ["1.0..", "....1", "0110.", "01101", "....."])
def test_probability_matches_the_state_vector(setting, bits):
    circuit = circuit_of(5, "h 0; sw 1; t 0; h 2; ch 0 3; ccx 1 2 4; h 0; iswap 1 3; t 4; h 4; h 3")
    if setting in NO_MARGINALS and "." in bits and bits.strip("."):
        with pytest.raises(UnsupportedError, match="does not offer"):
            probability(load(setting), circuit, bits, Resources())
        return
    answer = complex(probability(load(setting), circuit, bits, Resources()).amplitude)
    assert answer == pytest.approx(exact_probability(circuit, bits), abs=1e-12)
    assert answer.imag == 0 < answer.real


def test_samples_follow_the_state_vector_and_the_seed(setting):
    circuit = circuit_of(4, "x 0; h 1; t 1; h 1; cx 1 3; swap 0 1; h 2; ccz 0 1 2; h 2; sw 3")
    if setting in NO_SAMPLES:
        with pytest.raises(UnsupportedError, match="does not offer sampling"):
            sample(load(setting), circuit, 1, 0, Resources())
        return
    first, again, other = (
        sample(load(setting), circuit, 60, seed, Resources()).shots for seed in (0, 0, -1)
    )
    assert first == again != other
    assert len(first) == 60
    assert_drawn_from(circuit, first + other)


def test_times_are_never_negative_and_an_empty_circuit_has_width_zero(setting):
    result = run(setting, Circuit(2), "00")
    assert all(time is None or time >= 0 for time in (result.plan_s, result.contract_s))
    assert result.details.get("width", 0) == 0


def test_a_qubit_out_of_range_never_reaches_a_simulator(tmp_path):
    path = tmp_path / "bad.qasm"
    path.write_text('OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\ncz q[0],q[2];\n')
    with pytest.raises(InputError, match=r"bad\.qasm:4"):
        read_circuit(path)
