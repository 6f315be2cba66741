"""What every simulator must get right. Many cases are traps that some library has fallen into."""

import cmath
import math
from functools import cache

import pytest

from feynbench.circuits import GATES, Circuit, Gate, InputError, matrix_gate
from feynbench.circuits.files import read_circuit
from feynbench.simulators.protocol import Resources, UnsupportedError
from support.conformance import (
    SINGLE_PRECISION,
    STATE_VECTORS,
    assert_states_its_precision,
    circuit_of,
    close_to,
    every_setting,
    load,
    settings_but,
)
from support.oracle import state_vector
from support.strategies import CLIFFORD_T_TOFFOLI, example_gate, random_circuit

# These may refuse a gate outside Clifford+T+Toffoli. No other refusal passes.
DISCRETE_GATES_ONLY = {"feynmandd"}
PLAIN_DOUBLES = {"aer-mps", "ddsim"}
# These libraries zero tiny entries by default, and their columns keep the defaults.
WITHOUT_CUTOFFS = {
    "quimb": {"simplify_atol": 0, "gate_opts": {"cutoff": 0}},
    "ddsim": {"tolerance": 1e-16},
}


def run(setting, circuit, bits, **more_options):
    return load(setting, **more_options).amplitude(circuit, bits, Resources())


def refused_as_too_wide(setting, circuit):
    """Whether no state vector of this size fits, in which case the adapter must say so."""
    if setting not in STATE_VECTORS or circuit.num_qubits <= 60:
        return False
    with pytest.raises(MemoryError, match=f"state of {circuit.num_qubits} qubits"):
        run(setting, circuit, "0" * circuit.num_qubits)
    return True


def check(setting, circuit, bits, expected, *, error=None, **options):
    try:
        answer = complex(run(setting, circuit, bits, **options).amplitude)
    except UnsupportedError as refusal:
        continuous = {gate.name for gate in circuit.gates}.difference(CLIFFORD_T_TOFFOLI)
        assert setting in DISCRETE_GATES_ONLY
        assert any(name in str(refusal) for name in continuous)
    else:
        assert answer == close_to(setting, expected, error)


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
    "X·S·X, fused": (circuit_of(15, "x 6; s 6; x 6"), "0" * 15, 1j),
    "X·S†·X between other gates, fused": (
        circuit_of(15, "h 0; cx 0 6; x 6; h 3; sdg 6; x 6; cx 0 6; h 3; sdg 0; h 0"),
        "0" * 15,
        -1j,
    ),
    "Y·T·T·Y in a long run, fused": (
        circuit_of(15, "y 2; t 2; t 2; y 2" + "; z 2" * 6),
        "0" * 15,
        1j,
    ),
}


@pytest.mark.parametrize("case", KNOWN_ANSWERS)
@every_setting
def test_known_answer(setting, case):
    circuit, bits, expected = KNOWN_ANSWERS[case]
    if refused_as_too_wide(setting, circuit):
        return
    answer = complex(run(setting, circuit, bits).amplitude)
    assert answer == pytest.approx(expected, abs=1e-6 if setting in SINGLE_PRECISION else 1e-13)


@pytest.mark.parametrize("entry", [1j, -1j])
@every_setting
def test_a_matrix_may_have_its_phase_on_zero(setting, entry):
    check(setting, Circuit(1, [matrix_gate([[entry, 0], [0, 1]], (0,))]), "0", entry)


def check_uniform_amplitude(setting, num_qubits):
    circuit = on_every_qubit(num_qubits, "h")
    if refused_as_too_wide(setting, circuit):
        return
    amplitude = run(setting, circuit, "0" * num_qubits).amplitude
    error = 1e-4 if setting in SINGLE_PRECISION else 1e-9
    assert amplitude.log2_abs == pytest.approx(-num_qubits / 2, abs=error)
    assert amplitude.phase == pytest.approx(0, abs=error)


@every_setting
def test_small_amplitude_keeps_its_exponent(setting):
    check_uniform_amplitude(setting, 128)


@settings_but("pyzx", "tensorcircuit")
def test_an_amplitude_below_the_doubles_keeps_its_exponent_or_is_refused(setting):
    """The two left out take quadratic time here. adapters/ checks them on narrower circuits."""
    if setting in PLAIN_DOUBLES:
        with pytest.raises(UnsupportedError, match="underflow"):
            check_uniform_amplitude(setting, 2200)
    else:
        check_uniform_amplitude(setting, 2200)


@every_setting
def test_a_product_of_many_sums_of_phases_keeps_its_digits(setting):
    """Each pair of qubits gives (1 + 2z − z²)/4. Multiplied out, the terms would cancel."""
    pairs, z = 110, cmath.rect(1, math.pi / 48)
    hadamards = on_every_qubit(2 * pairs, "h").gates
    phases = on_every_qubit(2 * pairs, "p", math.pi / 48).gates
    edges = [Gate("cz", (2 * pair, 2 * pair + 1)) for pair in range(pairs)]
    circuit = Circuit(2 * pairs, [*hadamards, *phases, *edges, *hadamards])
    expected = ((1 + 2 * z - z * z) / 4) ** pairs
    if not refused_as_too_wide(setting, circuit):
        check(setting, circuit, "0" * 2 * pairs, expected, error=0)


@pytest.mark.parametrize("size", [1e-9, 1e-11, 1e-13])
@pytest.mark.parametrize(("name", "bits"), [("rx", "10"), ("rxx", "11")])
@every_setting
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
    gate = example_gate(name, qubits)
    before = [Gate(n, (q,)) for q in qubits for n in ["h", "t", "h", *["t"] * (q + 1)]]
    after = [Gate(n, (q,)) for q in qubits for n in ["t", "h", "s" if q % 2 else "t", "h"]]
    circuit = Circuit(kind.num_qubits, [*before, gate, *after])
    return circuit, state_vector(circuit)


@pytest.mark.parametrize("name", GATES)
@every_setting
def test_gate_has_qiskits_matrix_at_full_precision(setting, name):
    circuit, state = probe_of(name)
    for index in (0, len(state) - 1):
        check(setting, circuit, f"{index:0{circuit.num_qubits}b}", state[index])


@cache
def likeliest_outcome(seed, num_qubits, num_gates, names):
    circuit = random_circuit(seed, num_qubits, num_gates, names)
    state = state_vector(circuit)
    return circuit, f"{abs(state).argmax():0{num_qubits}b}", state[abs(state).argmax()]


@pytest.mark.parametrize("names", [CLIFFORD_T_TOFFOLI, tuple(GATES)], ids=["discrete", "any"])
@pytest.mark.parametrize(("seed", "qubits", "gates"), [(0, 6, 40), (1, 6, 40), (2, 16, 60)])
@every_setting
def test_random_circuit_matches_the_state_vector(setting, names, seed, qubits, gates):
    """Libraries fuse gates and start threads only from about 15 qubits."""
    check(setting, *likeliest_outcome(seed, qubits, gates, names))


@every_setting
def test_runs_of_one_qubit_gates_on_a_wide_circuit_match_the_state_vector(setting):
    check(setting, *likeliest_outcome(3, 15, 200, ("x", "x", "y", "s", "s", "sdg", "cx")))


@every_setting
def test_times_are_never_negative_and_an_empty_circuit_has_width_zero(setting):
    result = run(setting, Circuit(2), "00")
    assert all(time is None or time >= 0 for time in (result.plan_s, result.contract_s))
    assert result.details.get("width", 0) == 0


@every_setting
def test_an_amplitude_states_its_precision(setting):
    assert_states_its_precision(setting, run(setting, circuit_of(2, "h 0; t 0; cx 0 1"), "11"))


def test_a_qubit_out_of_range_never_reaches_a_simulator(tmp_path):
    path = tmp_path / "bad.qasm"
    path.write_text('OPENQASM 2.0;\ninclude "qelib1.inc";\nqreg q[2];\ncz q[0],q[2];\n')
    with pytest.raises(InputError, match=r"bad\.qasm:4"):
        read_circuit(path)
