import pytest

from feynbench.circuits import GATES, Circuit, Gate, InputError
from feynbench.generators import generate
from feynbench.simulators import Amplitude, Resources, Result, load_simulator, sample
from feynbench.simulators.feynmandd import shared_diagram
from support.distributions import assert_drawn_from
from support.oracle import exact_amplitude, state_vector
from support.strategies import CLIFFORD_T_TOFFOLI, random_circuit

GATES_OF = {"feynmandd": CLIFFORD_T_TOFFOLI, "feynrank": tuple(GATES)}
both_engines = pytest.mark.parametrize("engine", GATES_OF)


def draw(engine, circuit, shots, seed=0, **options):
    return sample(load_simulator(engine, **options), circuit, shots, seed, Resources())


@both_engines
@pytest.mark.parametrize("seed", range(8))
def test_shots_follow_the_state_vector(engine, seed):
    circuit = random_circuit(seed, 5, 24, GATES_OF[engine])
    assert_drawn_from(circuit, draw(engine, circuit, 5000, seed).shots)


@both_engines
def test_single_shots_follow_the_state_vector(engine):
    """Alone, a shot gets no amplitude from another, so each comes from the simulator."""
    circuit = random_circuit(3, 3, 16, ("t", "sw", "y", "cx", "iswap"))
    assert_drawn_from(circuit, [draw(engine, circuit, 1, seed).shots[0] for seed in range(300)])


def test_the_distribution_test_catches_a_wrong_sampler():
    circuit = random_circuit(0, 5, 40)
    with pytest.raises(AssertionError):
        assert_drawn_from(circuit, [shot[::-1] for shot in draw("feynrank", circuit, 5000).shots])


@pytest.mark.parametrize("seed", range(25))
def test_a_shared_diagram_gives_every_amplitude(seed):
    circuit = random_circuit(seed, 5, seed, CLIFFORD_T_TOFFOLI)
    strings = [f"{index % 32:05b}" for index in range(300)]
    batch = shared_diagram.amplitudes(circuit, strings, Resources())
    found = [batch.amplitude(index) for index in range(300)]
    expected = state_vector(circuit)
    assert found == pytest.approx([expected[int(bits, 2)] for bits in strings], abs=1e-13)


def test_an_option_of_feynmandd_is_honoured_amplitude_by_amplitude():
    circuit = generate("linear_network", seed=0, n=12, k=4)
    shared, apart = (draw("feynmandd", circuit, 20, construction=c) for c in ("auto", "synthesis"))
    assert shared.shots == apart.shots
    assert shared.details["shared_diagrams"] > 0 == apart.details["shared_diagrams"]


@both_engines
def test_ghz_of_100_qubits(engine):
    steps = [(Gate("h", (q + 1,)), Gate("cz", (q, q + 1)), Gate("h", (q + 1,))) for q in range(99)]
    ghz = Circuit(100, [Gate("h", (0,)), *(gate for step in steps for gate in step)])
    shots = draw(engine, ghz, 200).shots
    assert set(shots) == {"0" * 100, "1" * 100}
    assert 70 < shots.count("0" * 100) < 130
    assert shots != tuple(sorted(shots)) != shots[::-1]


@both_engines
def test_shots_of_a_wide_linear_network_are_possible(engine):
    circuit = generate("linear_network", seed=1, n=60, k=4)
    for shot in draw(engine, circuit, 2).shots:
        assert load_simulator("feynmandd").amplitude(circuit, shot, Resources())


def test_interference_survives_amplitudes_below_a_double():
    gates = [*(Gate("h", (qubit,)) for qubit in range(2300)), Gate("z", (0,)), Gate("h", (0,))]
    assert {shot[0] for shot in draw("feynrank", Circuit(2300, gates), 8).shots} == {"1"}


def test_the_seed_decides_and_progress_rises_to_one():
    circuit, fractions = random_circuit(1, 5, 40), []
    watched = sample(
        load_simulator("feynrank"), circuit, 50, 7, Resources(progress=fractions.append)
    )
    assert watched == draw("feynrank", circuit, 50, 7) != draw("feynrank", circuit, 50, 8)
    assert fractions == sorted(fractions)
    assert fractions[0] < fractions[-1] == 1


class AmplitudesOnly:
    def amplitude(self, circuit, bits, resources):
        return Result(
            Amplitude(exact_amplitude(circuit, bits)),
            error_bound=1e-9,
            details={"precision": "single"},
        )


def test_a_plug_in_samples_through_its_amplitudes():
    circuit = random_circuit(2, 4, 25, CLIFFORD_T_TOFFOLI)
    samples = sample(AmplitudesOnly(), circuit, 12, 0, Resources())
    assert samples.shots == draw("feynmandd", circuit, 12).shots
    assert samples.details["amplitude_error_bound"] == 1e-9
    assert samples.details["precision"] == "single"


def test_no_gates_and_no_shots():
    assert draw("feynrank", Circuit(3), 2).shots == ("000", "000")
    with pytest.raises(InputError, match="shots"):
        draw("feynrank", Circuit(3), 0)
